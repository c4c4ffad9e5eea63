"""A scenario in Gazebo: its world file, and our side of the simulation. Nothing here needs ROS."""
