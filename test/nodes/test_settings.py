import numpy as np
import pytest
from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters, SetParameters
from rclpy.parameter import Parameter

from pipc_ros.errors import ConfigError
from pipc_ros.parameters import SCHEMA


def change(rig, node, name, value):
    parameters = [Parameter(name, value=value).to_parameter_msg()]
    service = f"{rig.prefix}/pipc/{node}/set_parameters"
    return rig.call(SetParameters, service, parameters=parameters).results[0]


def read(rig, node, name):
    service = f"{rig.prefix}/pipc/{node}/get_parameters"
    return rig.call(GetParameters, service, names=[name]).values[0].double_value


def test_every_parameter_is_described_and_no_tunable_has_two_homes(rig):
    homes = {}
    for node in ("planner", "controller"):
        service = f"{rig.prefix}/pipc/{node}"
        names = rig.call(ListParameters, f"{service}/list_parameters").result.names
        described = rig.call(DescribeParameters, f"{service}/describe_parameters", names=names)
        for descriptor in described.descriptors:
            if parameter := SCHEMA.get(descriptor.name):
                assert descriptor.description.startswith(parameter.description)
                if type(parameter.default) in (int, float):
                    (bounds,) = [*descriptor.floating_point_range, *descriptor.integer_range]
                    assert (bounds.from_value, bounds.to_value) == parameter.range
                assert descriptor.read_only or descriptor.name not in homes
                homes[descriptor.name] = node
    assert homes.keys() == SCHEMA.keys()


def test_a_change_at_cruising_speed_acts_in_both_nodes_without_a_jolt(rig):
    rig.cruise()
    first = len(rig.commands)
    assert change(rig, "planner", "limits.velocity_scale", 0.3).successful
    rig.run(1.5)
    assert 0.3 < rig.v[0] <= 0.3 * rig.robot.velocity_limits[0] + 0.01
    assert rig.nodes["controller"]._controller.config["limits.velocity_scale"] == 0.3
    steps = np.diff([command.velocity for command in rig.commands[first:]], axis=0)
    assert np.abs(steps).max() <= 1.1 * rig.robot.acceleration_limits[0] * rig.PERIOD


def test_the_controllers_own_parameters_are_live(rig):
    assert change(rig, "controller", "state.timeout", 0.5).successful
    rig.state_messages = list
    rig.run(0.4, answered=False)
    assert rig.status == "idle"
    rig.run(0.2, answered=False)
    rig.until(lambda: "stale" in rig.status)


def test_numbers_are_taken_as_people_write_them_and_bad_ones_refused(make_rig):
    rig = make_rig(parameters={"prior.control_density": 50, "goal.tolerance": "1e-4"})
    assert read(rig, "planner", "prior.control_density") == 50.0
    assert read(rig, "planner", "goal.tolerance") == 1e-4
    assert change(rig, "planner", "horizon.duration", 1).successful
    for node, name, value, rule in [
        ("planner", "horizon.duration", 0.0, "range"),
        ("planner", "horizon.step", -0.1, "range"),
        ("planner", "horizon.step", 1.5, "must not exceed horizon.duration"),
        ("controller", "command.mode", "effort", "read-only"),
    ]:
        result = change(rig, node, name, value)
        assert not result.successful
        assert rule in result.reason
    assert read(rig, "planner", "horizon.duration") == 1.0
    assert read(rig, "planner", "horizon.step") == SCHEMA["horizon.step"].default


def test_a_misspelt_parameter_is_named(make_rig):
    with pytest.raises(ConfigError, match=r"'obstacle\.margin'; did you mean 'obstacles\.margin'"):
        make_rig(parameters={"obstacle.margin": 0.1}, nodes=["planner"])


def test_factors_are_loaded_by_import_path_and_then_read_only(make_rig, tmp_path, monkeypatch):
    (tmp_path / "via_point.py").write_text(
        "from pipc_ros.inference import FunctionFactor\n"
        "def make(robot):\n"
        "    return [FunctionFactor(253.0, lambda xi: xi[:2] - (5.0, 4.0), std=0.005)]\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    rig = make_rig(parameters={"factors.imports": ["via_point:make"]}).get_ready()
    rig.send_goal([8.0, 2.0])
    rig.run(253.0 - rig.t)
    assert rig.q == pytest.approx([5.0, 4.0], abs=0.15)
    assert "read-only" in change(rig, "planner", "factors.imports", ["os:getcwd"]).reason


def test_the_papers_variants_are_chosen_by_parameter(rig):
    variant = {
        "control.closed_loop": False,
        "noise.measurement_variance": 0.01,
        "horizon.finite": True,
    }
    for name, value in {**variant, "horizon.duration": 3.0}.items():
        assert change(rig, "planner", name, value).successful
    rig.send_goal([4.0, 2.0])
    rig.run(0.5)
    end = rig.nodes["planner"]._planner.policy.times[-1]
    rig.run(0.5)
    assert rig.nodes["planner"]._planner.policy.times[-1] == pytest.approx(end)
    assert variant.items() <= rig.nodes["controller"]._controller.config.as_dict().items()
    rig.run_until(lambda: rig.status == "reached")
