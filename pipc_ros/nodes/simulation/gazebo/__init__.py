"""The simulator node with Gazebo as its physics, and the programs that it runs."""
