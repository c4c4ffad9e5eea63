"""Every tunable, declared once. Internal: the public name is :class:`pipc_ros.Config`."""

from pipc_ros.parameters.config import SCHEMA, Config
from pipc_ros.parameters.parameter import Parameter

__all__ = ["SCHEMA", "Config", "Parameter"]
