# The WAM by velocity commands. Give this file to ros2_control_node, and also to:
#   ros2 launch pipc_ros pipc.launch.py params_file:=FILE command_topic:=/arm_controller/commands
# The forward controller keeps its last command for ever, so the drives need a timeout.
controller_manager:
  ros__parameters:
    update_rate: 250  # Hz; each state is answered with a command
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    arm_controller:
      type: forward_command_controller/ForwardCommandController

arm_controller:
  ros__parameters:
    interface_name: velocity
    joints:  # in the order of /pipc/joint_command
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
    command: {mode: velocity}
