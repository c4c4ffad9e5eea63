"""The robot in MuJoCo: gravity, contacts, rotor inertia, damping, friction and effort limits."""

import logging
import os
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import mujoco
import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel
from pipc_ros.errors import PipcError, StateError
from pipc_ros.robot import Robot
from pipc_ros.sim.judge import PairJudge
from pipc_ros.sim.linkage import Linkage
from pipc_ros.sim.noise import disturb
from pipc_ros.sim.plant import LONGEST_STEP, Plant, substeps
from pipc_ros.sim.solids import Solid

# Left to itself, MuJoCo writes MUJOCO_LOG.TXT into the user's folder.
mujoco.set_mju_user_warning(logging.getLogger(__name__).warning)


class MujocoPlant(Plant):
    """A robot driven by efforts, or by stiff position or velocity drives within the same limits.

    ``model`` comes from :func:`~pipc_ros.sim.mujoco_model.build_model`. The moving obstacles
    follow ``centres`` (M, 3), which the caller updates in place.
    """

    modes = ("effort", "velocity", "position")

    def __init__(
        self,
        robot: Robot,
        model: mujoco.MjModel,
        start: Array,
        centres: Array,
        disturbances: Iterator[Array],
    ) -> None:
        super().__init__(start, disturbances)
        self._linkage = Linkage(robot, model)
        self._model, self._data = model, self._linkage.data
        self._rows = np.array([model.joint(name).id for name in robot.joint_names])
        self._limits = robot.effort_limits
        self._centres = centres
        self._data.mocap_pos = centres
        self._linkage.place(start)
        _disturb(self.state, np.zeros_like(self.state), 0.0)  # Compile it now.

    def advance(self, dt: float) -> None:
        """Move on by ``dt`` seconds. Raises StateError if the physics diverges."""
        model, data, gearing = self._model, self._data, self._linkage.gearing
        data.mocap_pos = self._centres
        if self._mode is None:
            return
        data.qpos = gearing @ self.positions + self._linkage.offsets
        data.qvel = gearing @ self.velocities
        steps = substeps(dt, LONGEST_STEP)
        model.opt.timestep, data.time = dt / steps, 1.0
        # A stiff drive's integrator hides friction, as it does any other load.
        hidden = mujoco.mjtDisableBit.mjDSBL_FRICTIONLOSS
        model.opt.disableflags = 0 if self._mode == "effort" else int(hidden)
        if self._mode == "effort":
            self._apply(self._target)
            mujoco.mj_step(model, data, steps)
        else:
            for _ in range(steps):
                mujoco.mj_step1(model, data)
                self._apply(self._drive_efforts())
                mujoco.mj_step2(model, data)
        if data.time < 1.0:  # MuJoCo's answer to a NaN is to start again from zero.
            raise StateError(f"MuJoCo diverged under the efforts {self.efforts.tolist()}")
        self.positions[:], self.velocities[:] = data.qpos[self._rows], data.qvel[self._rows]
        _disturb(self.state, next(self._disturbances), dt)

    def _apply(self, efforts: Array) -> None:
        np.minimum(np.maximum(efforts, -self._limits), self._limits, out=self.efforts)
        self._data.qfrc_applied[self._rows] = self.efforts

    def _drive_efforts(self) -> Array:
        """Return the efforts that give the drives' acceleration, whatever the load."""
        model, data, gearing = self._model, self._data, self._linkage.gearing
        u = gearing @ self._servo(data.qpos[self._rows], data.qvel[self._rows])
        inertial = np.empty(model.nv)
        mujoco.mj_mulM(model, data, inertial, u)
        return (inertial + data.qfrc_bias - data.qfrc_passive) @ gearing

    def viewer(self) -> Any:
        """Open MuJoCo's passive viewer, which is a context manager with ``sync()``."""
        if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
            raise PipcError("the viewer needs a display; without one, try --animate or --report")
        import mujoco.viewer

        viewer = mujoco.viewer.launch_passive(
            self._model, self._data, show_left_ui=False, show_right_ui=False
        )
        with viewer.lock():
            mujoco.mjv_defaultFreeCamera(self._model, viewer.cam)
        return viewer


class MujocoJudge(PairJudge):
    """Distances between the geoms of a plant's model, all of which are primitives."""

    def __init__(
        self, robot: Robot, model: mujoco.MjModel, still: Sequence[Solid], moving: Sequence[Solid]
    ) -> None:
        super().__init__(robot, Linkage(robot, model), still, moving)
        self._geoms = [model.geom(str(i)).id for i in range(len(self._solids))]

    def _place(self, q: Array, centres: Array) -> None:
        self._linkage.data.mocap_pos = centres
        self._linkage.place(q)

    def _distance(self, a: int, b: int, enough: float) -> float:
        model, data, geoms = self._linkage.model, self._linkage.data, self._geoms
        return float(mujoco.mj_geomDistance(model, data, geoms[a], geoms[b], 1000.0, None))


@kernel
def _disturb(state: Array, draw: Array, dt: float) -> None:
    disturb(state, draw, dt)
