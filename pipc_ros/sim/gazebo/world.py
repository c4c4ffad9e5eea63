"""Generate Gazebo's world and the bridge's configuration from a scenario."""

import math
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
import yaml

from pipc_ros._arrays import Array
from pipc_ros.robot.description import Inertial
from pipc_ros.robot.kinematics import PARENT
from pipc_ros.sim.gazebo.masses import body_masses, carrying
from pipc_ros.sim.gazebo.sdf import Names, Shapes, add, add_joint, add_link, add_system
from pipc_ros.sim.gazebo.simulation import GazeboSimulation
from pipc_ros.sim.mujoco_model import BLUE, GREY, ORANGE, SKY
from pipc_ros.sim.plant import LONGEST_STEP, substeps
from pipc_ros.sim.scenario import Scenario
from pipc_ros.sim.solids import obstacle_solids, robot_solids, still_solids

WORLD = "pipc"
WORLD_FILE, BRIDGE_FILE = "world.sdf", "bridge.yaml"

_STILL, _MOVING = 1, 2  # contact bits; obstacles pass through one another
_TRAFFIC_RATE = 50.0  # Hz
_CARRIAGE = Inertial(1.0, np.zeros(3), np.eye(3))
_IRRESISTIBLE = 1e6  # N
_QUEUE = 50  # states, so that the judge misses none while its node is held up


class Wiring(NamedTuple):
    """How one model's joints are read and commanded. ROS topics are relative to the bridge.

    Attributes:
        joints: their names in Gazebo, in the order of our vectors.
        command: "cmd_force" or "cmd_vel".
    """

    model: str
    joints: list[str]
    command: str

    @property
    def state_topic(self) -> str:
        """Where the joint states are, in ROS and in Gazebo."""
        return f"gazebo/{self.model}/state"

    @property
    def command_topics(self) -> list[str]:
        """The ROS topic of each joint."""
        return [f"gazebo/{self.model}/{self.command}_{i}" for i in range(len(self.joints))]

    def bridged(self) -> list[dict[str, str | int]]:
        """Return its entries in the configuration of ros_gz_bridge."""
        state: dict[str, str | int] = {
            "ros_topic_name": self.state_topic,
            "gz_topic_name": f"/{self.state_topic}",
            "ros_type_name": "sensor_msgs/msg/JointState",
            "gz_type_name": "gz.msgs.Model",
            "direction": "GZ_TO_ROS",
            "publisher_queue": _QUEUE,
        }
        commands: list[dict[str, str | int]] = [
            {
                "ros_topic_name": topic,
                "gz_topic_name": f"/model/{self.model}/joint/{joint}/{self.command}",
                "ros_type_name": "std_msgs/msg/Float64",
                "gz_type_name": "gz.msgs.Double",
                "direction": "ROS_TO_GZ",
                "subscriber_queue": 1,
            }
            for topic, joint in zip(self.command_topics, self.joints, strict=True)
        ]
        return [state, *commands]


def write_world(
    sim: GazeboSimulation, folder: Path, rate: float, real_time_factor: float
) -> dict[str, Wiring]:
    """Leave the world, its meshes and the bridge's configuration in ``folder``.

    Returns the wiring of the "robot", whose states come at ``rate``, and of any "traffic".
    """
    root = Element("sdf", version="1.9")
    world, shapes = add(root, "world", name=WORLD), Shapes(folder)
    step = round(1 / rate / substeps(1 / rate, LONGEST_STEP), 9)
    pace = {"max_step_size": step, "real_time_factor": real_time_factor}
    add(world, "physics", pace, name="default", type="dart")
    add(world, "gravity", [0, 0, -9.81])
    for system in ("Physics", "UserCommands", "SceneBroadcaster"):
        add_system(world, system)
    add(world, "scene", {"ambient": (0.6, 0.6, 0.6, 1), "background": (*SKY, 1)})
    sun = {"direction": (0.3, 0.2, -1), "diffuse": (0.7, 0.7, 0.7, 1)}
    add(world, "light", sun, name="sun", type="directional")

    wirings = [_add_robot(world, shapes, sim.scenario, sim.by_effort, rate)]
    scenery = add(add(world, "model", {"static": True}, name="scenery"), "link", name="all")
    for solid in still_solids(sim.scenario.robot, sim.scenario.scene):
        shapes.add(scenery, solid, solid.pose, GREY, _STILL)
    if sim.traffic.shapes:
        wirings.append(_add_traffic(world, shapes, sim))

    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(folder / WORLD_FILE, xml_declaration=True)
    entries = [entry for wiring in wirings for entry in wiring.bridged()]
    (folder / BRIDGE_FILE).write_text(yaml.safe_dump(entries, sort_keys=False), encoding="utf-8")
    return {wiring.model: wiring for wiring in wirings}


def _add_robot(
    world: Element, shapes: Shapes, scenario: Scenario, by_effort: bool, rate: float
) -> Wiring:
    """Gazebo's joints begin at zero, so the robot is built at its start, and they count from there.

    Each body that the planned joints move is one link. The other joints are welded where held.
    """
    robot, names = carrying(scenario.robot, scenario.physics.load), Names()
    skeleton, model = robot.skeleton, add(world, "model", name="robot")
    joints = [names.new(name) for name in robot.joint_names]
    links = [names.new(n) for n in (robot.root_link, *(j.child for j in skeleton.body_joints))]
    for body, frame in enumerate(skeleton.frames(scenario.start)):
        (weighs, inertial), *rest = body_masses(robot, body).items()
        link = add_link(model, links[body], frame, inertial, weighs)
        for weighs, inertial in rest:
            part = names.new(f"{links[body]} part")
            add_link(model, part, frame, inertial, weighs)
            add_joint(model, names.new(f"{part} weld"), "fixed", links[body], part)
        for solid in robot_solids(scenario.robot):
            if skeleton.body_of[solid.name] == body:
                pose = skeleton.body_from_link[solid.name] @ solid.pose
                shapes.add(link, solid, pose, BLUE, _STILL | _MOVING if body else 0)

    add_joint(model, names.new("mount"), "fixed", "world", links[0])
    for body, joint in enumerate(skeleton.body_joints, start=1):
        i = robot.joint_names.index(joint.name)
        lower, upper = robot.lower[i] - scenario.start[i], robot.upper[i] - scenario.start[i]
        # No velocity limit: Gazebo would enforce it, and that is the controller's job.
        limit = {"lower": lower, "upper": upper, "effort": robot.effort_limits[i]}
        limit = {key: value for key, value in limit.items() if math.isfinite(value)}
        friction = scenario.physics.friction * limit.get("effort", 0.0) if by_effort else 0.0
        add_joint(
            model,
            joints[i],
            "prismatic" if joint.kind == "prismatic" else "revolute",
            links[skeleton.tree[body, PARENT]],
            links[body],
            xyz=(0, 0, 1),
            limit=limit,
            dynamics={"damping": joint.damping, "friction": friction},
        )
    return _wire(model, Wiring("robot", joints, "cmd_force" if by_effort else "cmd_vel"), rate)


def _add_traffic(world: Element, shapes: Shapes, sim: GazeboSimulation) -> Wiring:
    """Each obstacle rides on a slide for each axis along which it moves, driven by velocity."""
    model, names, joints = add(world, "model", name="traffic"), Names(), []
    anchor = names.new("anchor")
    add_link(model, anchor, np.eye(4), _CARRIAGE, weighs=False)
    add_joint(model, names.new("mount"), "fixed", "world", anchor)
    solids, traffic = obstacle_solids(sim.traffic.shapes), sim.traffic
    for solid, centre, axes in zip(solids, traffic.positions, traffic.axes, strict=True):
        parent = anchor
        for axis in np.flatnonzero(axes):
            joints.append(names.new(f"{solid.name} {'xyz'[axis]}"))
            child = names.new(f"{joints[-1]} carriage")
            link = add_link(model, child, _at(np.eye(4), centre), _CARRIAGE, weighs=False)
            slide = {"xyz": np.eye(3)[axis], "limit": {"effort": _IRRESISTIBLE}}
            add_joint(model, joints[-1], "prismatic", parent, child, **slide)
            parent = child
        shapes.add(link, solid, _at(solid.pose, np.zeros(3)), ORANGE, _MOVING)
    return _wire(model, Wiring("traffic", joints, "cmd_vel"), _TRAFFIC_RATE)


def _wire(model: Element, wiring: Wiring, rate: float) -> Wiring:
    # A hair faster, or rounding could make it wait for one step more.
    settings = {"topic": f"/{wiring.state_topic}", "update_rate": 1.001 * rate}
    publisher = add_system(model, "JointStatePublisher", settings)
    drive = "ApplyJointForce" if wiring.command == "cmd_force" else "JointController"
    for joint in wiring.joints:
        add(publisher, "joint_name", joint)
        add_system(model, drive, {"joint_name": joint})
    return wiring


def _at(pose: Array, position: Array) -> Array:
    moved = pose.copy()
    moved[:3, 3] = position
    return moved
