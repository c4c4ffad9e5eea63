"""The parameters of the ROS 2 nodes. The library ignores them."""

from pipc_ros.parameters.parameter import Parameter

# fmt: off
# Both the planner and the controller have these.
ROBOT = (
    Parameter("scenario", "",
              "planar, wam, pr2 or a scenario file, to take the robot and the defaults from.",
              read_only=True),
    Parameter("robot_description", "",
              "The URDF's text. With no scenario or robot.urdf either, it is read from the topic.",
              read_only=True),
    Parameter("robot_description_semantic", "",
              "The SRDF's text. It is read from the topic if robot.group needs it.",
              read_only=True),
    Parameter("robot.urdf", "", "A URDF or xacro file.", read_only=True),
    Parameter("robot.srdf", "", "An SRDF file.", read_only=True),
    Parameter("robot.group", "", "The SRDF group to move.", read_only=True),
    Parameter("robot.tip", "", "The link at the end of the chain to move.", read_only=True),
    Parameter("robot.frame", "",
              "The name in messages of the URDF's root link, if it is not that link's own.",
              read_only=True),
)

CONTROLLER = (
    Parameter("state.source", "joint_states", "Where the state comes from. odom is for a base.",
              choices=("joint_states", "odom"), read_only=True),
    Parameter("state.timeout", 0.1, "Age of any joint's state at which the robot is braked.",
              "s", (0.005, 5.0)),
    Parameter("state.held_tolerance", 0.005,
              "How far a joint outside the group moves before the planner's model follows.",
              "rad or m", (1e-4, 1.0)),
    Parameter("command.mode", "joint_state",
              "What is sent besides joint_command: nothing; position, velocity or effort for a "
              "forward controller; a stream for joint_trajectory_controller; or a base's cmd_vel.",
              choices=("joint_state", "position", "velocity", "effort", "trajectory", "twist",
                       "twist_stamped"), read_only=True),
    Parameter("command.servo_lag", 0.1,
              "How far a position or velocity servo may trail its set point.", "s", (0.0, 1.0)),
    Parameter("command.exit_timeout", 3.0, "Longest time spent braking before the process ends.",
              "s", (0.0, 30.0)),
    Parameter("status.planner_timeout", 1.0,
              "Silence after which the planner is reported lost. The robot brakes sooner, "
              "after safety.commit_time.", "s", (0.1, 60.0)),
)

PLANNER = (
    Parameter("perception.required", (),
              "Sources that must have been heard from before the robot moves: "
              "any of map, local_map, sdf, points, scan, obstacles and planning_scene.",
              read_only=True),
    Parameter("perception.watched", ("local_map", "points", "scan"),
              "Sources that, once heard from, are reported if they go silent.", read_only=True),
    Parameter("perception.timeout", 1.0,
              "Time without a usable message after which a watched source is silent.",
              "s", (0.05, 60.0)),
    Parameter("perception.stop_when_silent", False,
              "Brake and hold while a watched source is silent."),
    Parameter("perception.transform_timeout", 0.3,
              "How long a message waits for the transform at its stamp.", "s", (0.0, 10.0)),
    Parameter("perception.robot_padding", 0.03,
              "Points of a cloud or scan this near the robot's spheres are taken to be the robot.",
              "m", (0.0, 0.5)),
    Parameter("perception.cloud_resolution", 0.02, "Side of the voxels of a point cloud.",
              "m", (0.005, 0.5)),
    Parameter("perception.cloud_range", 1.0,
              "Points of a cloud further than this from the box round the robot are left out.",
              "m", (0.1, 20.0)),
    Parameter("pose_goal.position_tolerance", 0.005, "How near the tool must come to goal_pose.",
              "m", (1e-4, 1.0)),
    Parameter("pose_goal.orientation_tolerance", 0.02,
              "The same about each axis. From π up, only the position counts.", "rad", (1e-3, 3.2)),
    Parameter("map.occupied_threshold", 65, "Least value of an occupied cell.", "%", (1, 100)),
    Parameter("map.unknown_is_obstacle", False, "Keep out of cells whose value is -1."),
    Parameter("map.off_map_is_obstacle", False, "Keep within the edges of /map."),
    Parameter("display.period", 0.1,
              "Time between updates of planned_path, markers and display_planned_path.",
              "s", (0.0, 10.0)),
)

# The simulator stands in for the world, so its parameters are no part of a Config.
SIMULATOR = (
    Parameter("scenario", "wam", "planar, wam, pr2 or a scenario file.", read_only=True),
    Parameter("seed", 0, "Seed of the noise and the moving obstacles.", "", (0, 2**31 - 1),
              read_only=True),
    Parameter("autostart", True, "Send the scenario's goals once the nodes are ready.",
              read_only=True),
    Parameter("stay", True, "Go on after the episode, for more goals.", read_only=True),
    Parameter("view", False, "Open the simulator's window.", read_only=True),
    Parameter("result_file", "", "Where to write the episode's result as JSON.", read_only=True),
    Parameter("simulation.rate", 250.0, "Joint states per simulated second.", "Hz", (10.0, 2000.0)),
    Parameter("simulation.real_time_factor", 1.0, "Simulated seconds per second, at most.",
              "", (0.01, 10.0)),
    Parameter("simulation.max_lag", 0.012,
              "How far time may run ahead of the last command before it waits for the controller.",
              "s", (0.0, 1.0)),
    Parameter("simulation.patience", 2.0,
              "Longest such wait, in real time. After it the controller counts as dead.",
              "s", (0.0, 30.0)),
    Parameter("simulation.command_timeout", 0.05,
              "Age of the last command at which the drives' brakes close.", "s", (0.005, 10.0)),
)
# fmt: on

PARAMETERS = (*ROBOT, *CONTROLLER, *PLANNER)
