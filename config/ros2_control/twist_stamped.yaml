# A mecanum base. Give this file to ros2_control_node, and also to:
#   ros2 launch pipc_ros pipc.launch.py params_file:=FILE \
#     command_topic:=/base_controller/reference state_topic:=/base_controller/odometry
controller_manager:
  ros__parameters:
    update_rate: 250  # Hz; each state is answered with a command
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    base_controller:
      type: mecanum_drive_controller/MecanumDriveController

base_controller:
  ros__parameters:
    reference_timeout: 0.1  # s after which the wheels stop
    front_left_wheel_command_joint_name: front_left_wheel_joint
    front_right_wheel_command_joint_name: front_right_wheel_joint
    rear_left_wheel_command_joint_name: rear_left_wheel_joint
    rear_right_wheel_command_joint_name: rear_right_wheel_joint
    kinematics:
      wheels_radius: 0.08
      sum_of_robot_center_projection_on_X_Y_axis: 0.5
    odom_frame_id: odom
    base_frame_id: base_link

# Add the planner's values for a base, from planar.yaml.
/pipc/controller:
  ros__parameters:
    format_version: 1
    robot: {frame: odom}
    state: {source: odom}
    command: {mode: twist_stamped}
