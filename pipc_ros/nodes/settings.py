"""ROS parameters, declared from the schema and checked against it."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import rclpy.parameter
from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.node import Node

from pipc_ros._files import suggest
from pipc_ros.errors import ConfigError, PipcError
from pipc_ros.parameters import SCHEMA, Parameter, ros

RosParameter = rclpy.parameter.Parameter

_BUILT_IN = ("use_sim_time", "qos_overrides", "start_type_description_service")
_KNOWN = {*SCHEMA, *(parameter.name for parameter in ros.SIMULATOR), "format_version"}
_GROUPS = {name.split(".")[0] for name in _KNOWN if "." in name}


def take_overrides(node: Node) -> dict[str, Any]:
    """Return the values that the node was started with, and leave them undeclared.

    rclpy would refuse ``50`` for a double and pass over a misspelt name in silence. A name that
    is nothing like ours only gets a warning, since a ``/**`` section may serve other nodes too.
    """
    overrides = {}
    for name, parameter in node.get_parameters_by_prefix("").items():
        group = name.split(".")[0]
        if group in _BUILT_IN:
            continue
        node.undeclare_parameter(name)
        if name in _KNOWN:
            overrides[name] = parameter.value
        elif (hint := suggest(name, _KNOWN)) or group in _GROUPS:
            raise ConfigError(f"unknown parameter {name!r}{hint}")
        else:
            node.get_logger().warning(f"ignoring the unknown parameter {name!r}")
    return overrides


def declare(
    node: Node,
    parameters: Iterable[Parameter],
    values: Mapping[str, Any],
    apply: Callable[[dict[str, Any]], None],
) -> None:
    """Declare parameters, and hand each later change to ``apply``, which may refuse by raising."""
    schema = {parameter.name: parameter for parameter in parameters}
    node.declare_parameters(
        "",
        [(name, _for_ros(values[name]), describe(p)) for name, p in schema.items()],
        ignore_override=True,
    )

    def convert(changes: list[RosParameter]) -> list[RosParameter]:
        def converted(change: RosParameter) -> RosParameter:
            try:
                return RosParameter(
                    change.name, value=_for_ros(schema[change.name].check(change.value))
                )
            except (KeyError, ConfigError):
                return change  # not ours, or about to be refused

        return [converted(change) for change in changes]

    def accept(changes: list[RosParameter]) -> SetParametersResult:
        try:
            if ours := {c.name: schema[c.name].check(c.value) for c in changes if c.name in schema}:
                apply(ours)
        except PipcError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    node.add_pre_set_parameters_callback(convert)
    node.add_on_set_parameters_callback(accept)


def describe(parameter: Parameter) -> ParameterDescriptor:
    """Return the descriptor, whose range is what gives rqt_reconfigure a slider."""
    unit = f" [{parameter.unit}]" if parameter.unit else ""
    descriptor = ParameterDescriptor(
        description=parameter.description + unit, read_only=parameter.read_only
    )
    if parameter.choices:
        descriptor.additional_constraints = "one of " + ", ".join(parameter.choices)
    if parameter.range:
        low, high = parameter.range
        if isinstance(parameter.default, int):
            descriptor.integer_range = [
                IntegerRange(from_value=int(low), to_value=int(high), step=1)
            ]
        else:
            descriptor.floating_point_range = [
                FloatingPointRange(from_value=float(low), to_value=float(high))
            ]
    return descriptor


def _for_ros(value: Any) -> Any:
    # ROS cannot tell the type of an empty list.
    return (list(value) or [""]) if isinstance(value, tuple) else value
