# The WAM by a stream of trajectories. Give this file to ros2_control_node, and also to:
#   ros2 launch pipc_ros pipc.launch.py params_file:=FILE \
#     command_topic:=/arm_controller/joint_trajectory
controller_manager:
  ros__parameters:
    update_rate: 250  # Hz; each state is answered with a command
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    arm_controller:
      type: joint_trajectory_controller/JointTrajectoryController

arm_controller:
  ros__parameters:
    command_interfaces: [position]
    state_interfaces: [position, velocity]
    # Or each message would start from the measured state, which trails the set point.
    interpolate_from_desired_state: true
    joints:
      - base_yaw_joint
      - shoulder_pitch_joint
      - shoulder_yaw_joint
      - elbow_pitch_joint
      - wrist_yaw_joint
      - wrist_pitch_joint
      - palm_yaw_joint

/pipc/controller:
  ros__parameters:
    format_version: 1
    command: {mode: trajectory}
