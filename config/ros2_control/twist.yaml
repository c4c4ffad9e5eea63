# A holonomic base whose own driver takes a Twist on /cmd_vel and publishes /odom:
#   ros2 launch pipc_ros pipc.launch.py params_file:=FILE
# For ros2_control, see twist_stamped.yaml. Add the planner's values for a base, from planar.yaml.
/pipc/controller:
  ros__parameters:
    format_version: 1
    robot: {frame: odom}
    state: {source: odom}
    command: {mode: twist}
