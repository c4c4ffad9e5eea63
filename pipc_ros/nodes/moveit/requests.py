"""A MoveGroup request as goals. What cannot be honoured is refused, never passed over."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from moveit_msgs.action import MoveGroup
from moveit_msgs.msg import (
    Constraints,
    MotionPlanRequest,
    OrientationConstraint,
    PositionConstraint,
    RobotState,
)
from moveit_msgs.msg import MoveItErrorCodes as Codes
from scipy.spatial.transform import Rotation
from std_msgs.msg import Header

from pipc_ros._arrays import Array
from pipc_ros._files import suggest
from pipc_ros.errors import GoalError, PipcError, RobotError
from pipc_ros.nodes.frames import Frames
from pipc_ros.nodes.messages.fields import read_pose, write_pose
from pipc_ros.nodes.moveit.shapes import read_shape
from pipc_ros.nodes.moveit.upright import FREE, TiltBound
from pipc_ros.nodes.steering import Goal
from pipc_ros.parameters import Config
from pipc_ros.planning.goals import checked_goal
from pipc_ros.robot import Robot
from pipc_ros.world import Scene

_SHAPED_PATHS = ("LIN", "CIRC")  # Pilz's planners, whose names are constraints on the path
_LEAST_TILT = 0.01  # rad


class Refusal(GoalError):
    """A GoalError with one of MoveIt's error codes."""

    def __init__(self, code: int, reason: str) -> None:
        super().__init__(reason)
        self.code = code


def code_of(error: Exception) -> int:
    """Return MoveIt's code for the refusal of a goal."""
    if isinstance(error, Refusal):
        return error.code
    if not isinstance(error, PipcError):
        return int(Codes.FAILURE)
    if str(error).startswith("at the goal"):
        return int(Codes.GOAL_IN_COLLISION)
    out_of_reach = "cannot reach" in str(error)
    return int(Codes.NO_IK_SOLUTION if out_of_reach else Codes.INVALID_GOAL_CONSTRAINTS)


def headers(request: MotionPlanRequest) -> list[Header]:
    """Return the headers whose frames must be known."""
    return [
        constraint.header
        for each in (*request.goal_constraints, request.path_constraints)
        for constraint in (*each.position_constraints, *each.orientation_constraints)
    ]


def require_supported(message: MoveGroup.Goal, robot: Robot, config: Config) -> None:
    """Refuse a request for another group, or one that asks for what this planner does not do."""
    request, options, group = message.request, message.planning_options, config["robot.group"]
    if group and request.group_name not in ("", group):
        raise Refusal(Codes.INVALID_GROUP_NAME, f"the group is {group}, not {request.group_name}")
    if not request.goal_constraints:
        raise Refusal(Codes.INVALID_GOAL_CONSTRAINTS, "there are no goal constraints")
    path, diff = request.path_constraints, options.planning_scene_diff
    carried = {each.object.id for each in request.start_state.attached_collision_objects}
    unsupported = {
        "visibility constraints": any(
            each.visibility_constraints for each in (*request.goal_constraints, path)
        ),
        "joint path constraints": path.joint_constraints,
        "position path constraints": path.position_constraints,
        "several orientation path constraints": len(path.orientation_constraints) > 1,
        "trajectory constraints": request.trajectory_constraints.constraints,
        "max_cartesian_speed": request.max_cartesian_speed,
        f"the planner {request.planner_id}": request.planner_id in _SHAPED_PATHS,
        "look_around": options.look_around,
        "a start state with other attached objects": carried - set(robot.attached),
        "planning_scene_diff": diff.world.collision_objects
        or diff.world.octomap.octomap.data
        or diff.robot_state.attached_collision_objects
        or diff.allowed_collision_matrix.entry_names
        or diff.link_padding
        or diff.link_scale,
    }
    if asked := [name for name, present in unsupported.items() if present]:
        raise Refusal(Codes.PLANNING_FAILED, f"not supported: {', '.join(asked)}")
    for factor in (request.max_velocity_scaling_factor, request.max_acceleration_scaling_factor):
        if not 0.0 <= factor <= 1.0:
            raise Refusal(Codes.PLANNING_FAILED, f"a scaling factor is from 0 to 1, not {factor}")


def read_start(state: RobotState, robot: Robot, q: Array) -> Array:
    """Return ``q`` with the positions that a start state gives."""
    try:
        given = dict(zip(state.joint_state.name, state.joint_state.position, strict=True))
        start = [given.get(name, now) for name, now in zip(robot.joint_names, q, strict=True)]
        return checked_goal(robot, start) if given else q
    except ValueError as error:
        raise Refusal(Codes.INVALID_ROBOT_STATE, f"bad start state: {error}") from None


class GoalReader:
    """Reads the alternatives of one request, for a robot at ``q``."""

    def __init__(
        self, request: MotionPlanRequest, robot: Robot, q: Array, frames: Frames, config: Config
    ) -> None:
        self._request, self._robot, self._q = request, robot, q
        self._frames, self._config = frames, config

    def read(self, constraints: Constraints) -> Goal:
        """Return the goal of one set of constraints, or raise GoalError."""
        path = self._request.path_constraints.orientation_constraints
        posed = [*constraints.position_constraints, *constraints.orientation_constraints]
        links = {constraint.link_name or self._robot.tip_link for constraint in (*posed, *path)}
        if len(links) > 1:
            raise GoalError(f"only one link can be constrained, not {', '.join(sorted(links))}")
        tip = links.pop() if links else self._robot.tip_link
        try:
            if tip in self._robot.attached:
                raise RobotError(f"{tip!r} is an attached object, not a link")
            robot = self._robot.with_tip(tip)
        except RobotError as error:
            raise Refusal(Codes.INVALID_LINK_NAME, str(error)) from None
        if bool(posed) == bool(constraints.joint_constraints):
            raise GoalError("a goal needs either joint constraints or a pose, and not both")
        goal = Goal(
            self._pose(constraints) if posed else self._joints(constraints),
            tip=tip,
            velocity_scale=self._request.max_velocity_scaling_factor or 1.0,
            acceleration_scale=self._request.max_acceleration_scaling_factor or 1.0,
        )
        return replace(goal, max_tilt=self._max_tilt(path[0], goal, robot)) if path else goal

    def _joints(self, constraints: Constraints) -> Array:
        robot, wanted = self._robot, {}
        for each in constraints.joint_constraints:
            if (name := each.joint_name) not in robot.joint_names:
                raise GoalError(f"unknown joint {name!r}{suggest(name, robot.joint_names)}")
            if name in wanted:
                raise GoalError(f"{name} is named twice")
            # A position past a limit will do if its tolerance reaches back within it.
            j = robot.joint_names.index(name)
            nearest = float(np.clip(each.position, robot.lower[j], robot.upper[j]))
            reaches = -each.tolerance_below <= nearest - each.position <= each.tolerance_above
            wanted[name] = nearest if reaches else each.position
        here = np.clip(self._q, robot.lower, robot.upper)
        goal = [wanted.get(name, now) for name, now in zip(robot.joint_names, here, strict=True)]
        return checked_goal(robot, goal)

    def _pose(self, constraints: Constraints) -> dict[str, Any]:
        positions, turns = constraints.position_constraints, constraints.orientation_constraints
        if len(positions) != 1 or len(turns) > 1:
            raise GoalError("a pose needs one position constraint and at most one on orientation")
        position, reach = self._ball(positions[0])
        # Arrival is measured on the real robot, so it cannot be finer than the parameters say.
        reach = max(reach, self._config["pose_goal.position_tolerance"])
        target: dict[str, Any] = {"position": position, "position_tolerance": reach}
        if turns:
            rotation, tolerances = self._turn(turns[0])
            least = self._config["pose_goal.orientation_tolerance"]
            target["orientation"] = Rotation.from_matrix(rotation).as_quat()
            target["orientation_tolerance"] = np.maximum(tolerances, least)
        return target

    def _ball(self, constraint: PositionConstraint) -> tuple[Array, float]:
        """Return the centre of the region's first primitive, and its depth there."""
        region, offset = constraint.constraint_region, constraint.target_point_offset
        if offset.x or offset.y or offset.z:
            raise GoalError("target_point_offset is not supported")
        if not (region.primitives and region.primitive_poses):
            raise GoalError("a position constraint needs a primitive, and a pose for it")
        pose = self._place(constraint.header) @ read_pose(region.primitive_poses[0])
        shape = read_shape(region.primitives[0], "the goal's region")
        return pose[:3, 3], -float(Scene([shape]).distance([(0.0, 0.0, 0.0)])[0][0])

    def _turn(self, constraint: OrientationConstraint) -> tuple[Array, Array]:
        q = constraint.orientation
        pose = self._place(constraint.header) @ read_pose(
            write_pose((0, 0, 0), (q.x, q.y, q.z, q.w))
        )
        angles = np.abs([getattr(constraint, f"absolute_{axis}_axis_tolerance") for axis in "xyz"])
        euler = constraint.parameterization == OrientationConstraint.XYZ_EULER_ANGLES
        # With one free axis or none, Euler angles and the rotation vector agree to first order.
        if euler and (angles >= FREE).sum() == 2:
            raise GoalError("two free axes need the ROTATION_VECTOR parameterization")
        return pose[:3, :3], np.where(angles >= FREE, math.pi, angles)

    def _max_tilt(self, constraint: OrientationConstraint, goal: Goal, robot: Robot) -> float:
        bound = TiltBound.of(*self._turn(constraint))
        if not bound.spare(robot.tip_pose(self._q)[:3, :3]) >= 0.0:
            code = Codes.START_STATE_VIOLATES_PATH_CONSTRAINTS
            raise Refusal(code, "the tool leans further than the path constraint allows")
        # The planner measures from the axis that is up at the goal, so the goal's lean is spent.
        if not isinstance(goal.target, dict):
            spare = bound.spare(robot.tip_pose(goal.target)[:3, :3])
        elif "orientation" in goal.target:
            play = goal.target["orientation_tolerance"][bound.up == 0]
            rotation = Rotation.from_quat(goal.target["orientation"]).as_matrix()
            spare = bound.spare(rotation) - math.hypot(*play)
        else:
            raise GoalError("a path constraint on orientation needs an orientation at the goal")
        if spare < _LEAST_TILT:
            code = Codes.GOAL_VIOLATES_PATH_CONSTRAINTS
            raise Refusal(code, "the goal leaves the tool no room within the path constraint")
        return spare

    def _place(self, header: Header) -> Array:
        try:
            return self._frames.root_from(header)
        except PipcError as error:
            raise Refusal(Codes.FRAME_TRANSFORM_FAILURE, str(error)) from None
