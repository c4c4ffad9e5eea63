"""MoveIt's interfaces. Internal.

Only ``action``, ``requests`` and ``scene`` import moveit_msgs; the geometry is in the others.
"""
