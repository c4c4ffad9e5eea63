"""The planner, the controller and the :class:`~pipc_ros.Agent` that joins them. Internal."""
