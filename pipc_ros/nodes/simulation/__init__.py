"""The simulator node, with MuJoCo or Gazebo as its physics."""
