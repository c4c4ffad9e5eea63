"""The ROS side of ``pipc bench``: programs that look on at the nodes, and print figures."""
