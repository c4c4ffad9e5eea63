"""The ROS side of ``pipc bench speed``. Each module is a program, which prints its figures."""
