"""MoveIt's planning scene as a source of obstacles, and of what the robot carries."""

import itertools
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np
from moveit_msgs.msg import (
    AllowedCollisionMatrix,
    AttachedCollisionObject,
    CollisionObject,
    PlanningScene,
)
from moveit_msgs.srv import GetPlanningScene
from std_msgs.msg import Header

from pipc_ros._arrays import Array
from pipc_ros.errors import PipcError, SceneError
from pipc_ros.nodes.base import PipcNode
from pipc_ros.nodes.body import Body
from pipc_ros.nodes.frames import Frames
from pipc_ros.nodes.messages.fields import placement, read_pose
from pipc_ros.nodes.moveit import octree
from pipc_ros.nodes.moveit.objects import Objects, Permissions, Thing
from pipc_ros.nodes.moveit.shapes import read_thing
from pipc_ros.nodes.sources import Observe, Source
from pipc_ros.world import Mesh, Scene

_DEPTH = 100  # these messages are changes, so none may be lost
_ANSWER_TIME = 10.0  # s for which goals wait for the scene that was asked for
_EVERYTHING = 1023  # of PlanningSceneComponents


class SceneSource(Source):
    """Follows the four scene topics, in the order of their arrival.

    It counts as delivered once it has had a whole scene.

    Attributes:
        robot: the robot with its attached objects and allowed pairs.
    """

    def __init__(self, node: PipcNode, frames: Frames, observe: Observe, body: Body) -> None:
        topic = node.outer("planning_scene")
        super().__init__(node, frames, observe, PlanningScene, topic, _DEPTH)
        self._subscribe(PlanningScene, node.outer("monitored_planning_scene"), _DEPTH)
        self._subscribe(CollisionObject, node.outer("collision_object"), _DEPTH)
        self._subscribe(AttachedCollisionObject, node.outer("attached_collision_object"), _DEPTH)
        self._client: Any = node.create_client(GetPlanningScene, node.outer("get_planning_scene"))
        self._asked_at: float | None = None
        self._body, self._objects, self.robot = body, Objects(body.robot), body.robot
        # Each object is a source of its own to the tracker, since each is sent at its own times.
        self._shown: dict[str, tuple[int, Thing]] = {}
        self._octomaps = ThreadPoolExecutor(1)
        self._octomap_job: Future[None] | None = None
        octree.compile_kernels()
        Mesh(np.eye(3), np.array([[0, 1, 2]]))  # compiles the kernels that build one

    def refresh(self) -> None:
        """Look for publishers, and ask move_group for what it was told before we started."""
        super().refresh()
        if self._asked_at is None and self._client.service_is_ready():
            self._asked_at = time.monotonic()
            request = GetPlanningScene.Request()
            request.components.components = _EVERYTHING
            self._client.call_async(request).add_done_callback(self._on_answer)

    def on_its_way(self) -> bool:
        """Return whether the first whole scene is to be expected at any moment."""
        asking = self._asked_at is not None and time.monotonic() - self._asked_at < _ANSWER_TIME
        return asking or self._has_new_publisher()

    def jobs(self) -> list[Future[None]]:
        """Return the work that must end before all that has been received is known."""
        return [job for job in (self._last_job, self._octomap_job) if job and not job.done()]

    def _on_answer(self, answer: Any) -> None:
        if response := answer.result():
            self._queue.put(response.scene, self._headers(response.scene))

    def _headers(self, message: Any) -> Sequence[Header]:
        if isinstance(message, PlanningScene):
            return [
                each.header for each in (*message.world.collision_objects, message.world.octomap)
            ]
        return [message.header] if isinstance(message, CollisionObject) else []

    def _receive(self, message: Any) -> None:
        whole = isinstance(message, PlanningScene) and not message.is_diff
        t = self._time_of(message.header if isinstance(message, CollisionObject) else Header())
        octomap = None
        if isinstance(message, PlanningScene):
            tree = message.world.octomap.octomap
            if whole or tree.id or tree.data:
                octomap = self._submit_octomap(message.world.octomap, t)

        def apply() -> None:
            if isinstance(message, PlanningScene):
                self._apply_scene(message)
            else:
                self._apply(message)
            self.robot = self._objects.robot()
            self._show(t)
            if octomap and not self.delivered:
                # A newer map may have taken its place, and then that one is waited for.
                self._octomaps.submit(lambda: None).result()

        self._submit(apply, self._node.now(), whole)

    def _submit_octomap(self, message: Any, t: float) -> Future[None]:
        def observe() -> None:
            tree, grids = message.octomap, []
            if tree.data and tree.id != "OcTree":
                raise SceneError(f"an octomap of type {tree.id!r} is not an OcTree")
            if tree.data and len(leaves := octree.occupied_leaves(bytes(tree.data), tree.binary)):
                grid, tree_from_grid = octree.leaf_distances(leaves, tree.resolution), np.eye(4)
                tree_from_grid[:3, 3] = grid.position
                pose = self._frames.root_from(message.header) @ read_pose(message.origin)
                grids.append(grid.moved(**placement(pose @ tree_from_grid)))
            self._observe(t, Scene(grids), f"{self.topic} octomap")

        if self._octomap_job:
            self._octomap_job.cancel()
        self._octomap_job = self._octomaps.submit(self._try, observe)
        return self._octomap_job

    def _apply_scene(self, scene: PlanningScene) -> None:
        objects, state, matrix = self._objects, scene.robot_state, scene.allowed_collision_matrix
        carried = state.attached_collision_objects
        stated = carried or state.joint_state.name or state.multi_dof_joint_state.joint_names
        if not scene.is_diff:
            self.trouble = ""
        if not scene.is_diff or (stated and not state.is_diff):
            self._keep_only(objects.attached(), [each.object.id for each in carried])
        if not scene.is_diff:
            in_world = [name for name, thing in objects.things.items() if not thing.link]
            self._keep_only(in_world, [each.id for each in scene.world.collision_objects])
        if not scene.is_diff or matrix.entry_names or matrix.default_entry_names:
            self._each("the matrix", lambda: setattr(objects, "permissions", _read_matrix(matrix)))
        for message in (*carried, *scene.world.collision_objects):
            self._apply(message)
        padded = any(each.padding for each in scene.link_padding)
        if padded or any(each.scale != 1.0 for each in scene.link_scale):
            self._node.warn(
                "padding", "links' padding and scale are not used; see obstacles.margin"
            )

    def _keep_only(self, names: Sequence[str], kept: Sequence[str]) -> None:
        for name in set(names).difference(kept):
            del self._objects.things[name]

    def _apply(self, message: CollisionObject | AttachedCollisionObject) -> None:
        if isinstance(message, CollisionObject):
            self._each(f"the object {message.id!r}", lambda: self._change_world(message))
        else:
            self._each(f"the object {message.object.id!r}", lambda: self._change_robot(message))

    def _each(self, what: str, change: Callable[[], None]) -> None:
        """One bad object must not take the rest of its scene with it."""
        try:
            change()
        except PipcError as error:
            self._complain(what, error)

    def _change_world(self, message: CollisionObject) -> None:
        name, operation = message.id, message.operation
        if operation == CollisionObject.REMOVE:
            self._objects.remove(name)
            return
        frame = self._frames.root_from(message.header)
        if operation == CollisionObject.MOVE:
            poses = [*message.primitive_poses, *message.mesh_poses, *message.plane_poses]
            self._objects.move(name, frame @ read_pose(message.pose), list(map(read_pose, poses)))
        else:
            self._objects.add(name, _read_object(message, frame), _appends(message))

    def _change_robot(self, message: AttachedCollisionObject) -> None:
        objects, content, link = self._objects, message.object, message.link_name
        if content.operation == CollisionObject.REMOVE:
            for name in objects.attached(content.id, link):
                objects.put_down(name, self._link_pose(objects.things[name].link))
            return
        append = _appends(content)
        self.robot.description.require_link(link)
        if not (append or content.primitives or content.meshes or content.planes):
            objects.pick_up(content.id, link, self._link_pose(link), message.touch_links)
            return
        frame = np.eye(4)
        if content.header.frame_id.lstrip("/") != link:
            frame = np.linalg.inv(self._link_pose(link)) @ self._frames.root_from(content.header)
        thing = _read_object(content, frame)
        objects.add(
            content.id,
            replace(thing, link=link, touch_links=frozenset(message.touch_links)),
            append,
        )

    def _link_pose(self, link: str) -> Array:
        return self._body.link_pose(link, 0.0)

    def _show(self, t: float) -> None:
        """Tell the planner of the objects that have changed."""
        obstacles = {}
        for name, thing in self._objects.things.items():
            allowed, others = self._objects.may_touch(name)
            if not thing.link and others:
                obstacles[name] = thing
                if allowed:
                    text = f"only some links may touch {name!r}, so all of them avoid it"
                    self._node.warn("matrix", text)
        for name in self._shown.keys() - obstacles.keys():
            self._observe(t, Scene(), f"{self.topic} {self._shown.pop(name)[0]}")
        taken = {slot for slot, _ in self._shown.values()}
        free = (slot for slot in itertools.count() if slot not in taken)
        for name, thing in obstacles.items():
            slot, shown = self._shown.get(name) or (next(free), None)
            if thing is not shown:
                self._observe(t, Scene(thing.obstacles()), f"{self.topic} {slot}")
                self._shown[name] = slot, thing


def _appends(message: CollisionObject) -> bool:
    if message.operation not in (CollisionObject.ADD, CollisionObject.APPEND):
        raise SceneError(f"the operation {ord(message.operation)} is not possible on it")
    return bool(message.operation == CollisionObject.APPEND)


def _read_object(message: CollisionObject, frame: Array) -> Thing:
    return read_thing(
        message.id,
        frame,
        message.pose,
        (message.primitives, message.primitive_poses),
        (message.meshes, message.mesh_poses),
        (message.planes, message.plane_poses),
    )


def _read_matrix(matrix: AllowedCollisionMatrix) -> Permissions:
    names, rows = matrix.entry_names, [row.enabled for row in matrix.entry_values]
    square = [len(row) for row in rows] == [len(names)] * len(names)
    if not square or len(matrix.default_entry_names) != len(matrix.default_entry_values):
        raise SceneError("the allowed-collision matrix does not have one value for each name")
    indices = itertools.combinations(range(len(names)), 2)
    return Permissions(
        {frozenset((names[i], names[j])): rows[i][j] for i, j in indices},
        dict(zip(matrix.default_entry_names, matrix.default_entry_values, strict=True)),
    )
