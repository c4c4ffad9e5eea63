"""A global route through the still obstacles, which guides the horizon. Internal."""

from pipc_ros.planning.route.router import Route, Router

__all__ = ["Route", "Router"]
