"""The paper's graph as one would first write it: NumPy, and a ``gtsam.CustomFactor`` a factor.

Each factor is vectorised over its spheres and boxes, and makes Jacobians only when asked for them.
"""

import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import gtsam
import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.inference import Horizon
from pipc_ros.parameters import Config
from pipc_ros.planning.costs.bounds import FRACTIONS, POSITION_STD
from pipc_ros.robot import Robot
from pipc_ros.robot.kinematics import PARENT
from pipc_ros.world import Scene
from pipc_ros.world.field import POSITION, ROTATION, SIZE

# From the stacked variables of a factor, and whether its Jacobian is wanted, to both.
Residual = Callable[[Array, bool], tuple[Array, Array | None]]


class Problem(NamedTuple):
    """What changes from one replan to the next."""

    horizon: Horizon
    start: Array  # (3d,)
    start_variances: Array  # (3d,)
    goal: Array  # (3d,)
    goal_variance: float
    guess: Array  # (N + 1, 3d)


class CustomFactorPlanner:
    """Replans for an arm whose every joint is revolute and planned, among boxes."""

    def __init__(self, robot: Robot, scene: Scene, config: Config) -> None:
        self._robot, self._config = robot, config
        chain, table = robot.chain, scene._field.table
        body, first, last = chain.cluster_span.T
        exposed = np.repeat(chain.exposed, last - first)
        self._bodies, self._spheres = np.repeat(body, last - first)[exposed], chain.spheres[exposed]
        self._moved_by = np.arange(robot.dof) < self._bodies[:, None]
        self._centres, self._halves = table[:, POSITION : POSITION + 3], table[:, SIZE : SIZE + 3]
        self._axes = table[:, ROTATION : ROTATION + 9].reshape(-1, 3, 3)

    def replan(self, problem: Problem) -> tuple[float, list[Array]]:
        """Return the cost at the mode, and each knot's covariance."""
        graph, settings = self.graph(problem), gtsam.LevenbergMarquardtParams()
        settings.setMaxIterations(self._config["solver.max_iterations"])
        settings.setRelativeErrorTol(self._config["solver.tolerance"])
        optimizer = gtsam.LevenbergMarquardtOptimizer(graph, as_values(problem.guess), settings)
        marginals = gtsam.Marginals(graph, optimizer.optimize())
        covariances = [marginals.marginalCovariance(i) for i in range(len(problem.guess))]
        return optimizer.error(), covariances

    def graph(self, problem: Problem) -> gtsam.NonlinearFactorGraph:
        """Return the start prior, and each interval's GP, goal, limit and obstacle factors."""
        horizon, config, noise = problem.horizon, self._config, gtsam.noiseModel
        identity, joints = np.eye(len(problem.start)), np.eye(self._robot.dof)
        step = horizon.model.transition(0.0, horizon.step)
        checks = config["horizon.interpolated_checks"] + 1
        checked = np.kron(horizon.weights(np.arange(1, checks + 1) / checks)[:, :1], joints)
        bounded = np.kron(horizon.weights(FRACTIONS[1:])[:, 0], joints).astype(np.float64)

        gp = _linear(np.hstack([-step.matrix, identity]), step.offset)
        gp_noise = noise.Gaussian.Covariance(step.covariance)
        goal_noise = noise.Isotropic.Variance(len(identity), problem.goal_variance)
        limit_noise = noise.Isotropic.Sigma(len(bounded), POSITION_STD)
        obstacle_noise = noise.Isotropic.Sigma(len(self._spheres), config["obstacles.std"])

        graph = gtsam.NonlinearFactorGraph()
        start_noise = noise.Diagonal.Variances(problem.start_variances)
        graph.add(_factor(start_noise, [0], _linear(identity, problem.start)))
        for i, j in itertools.pairwise(range(horizon.intervals + 1)):
            graph.add(_factor(gp_noise, [i, j], gp))
            graph.add(_factor(goal_noise, [j], _linear(identity, problem.goal)))
            graph.add(_factor(limit_noise, [i, j], self._limits(bounded)))
            for weights in checked:
                graph.add(_factor(obstacle_noise, [i, j], self._obstacles(weights)))
        return graph

    def _limits(self, weights: Array) -> Residual:
        def residual(knots: Array, differentiate: bool) -> tuple[Array, Array | None]:
            q = (weights @ knots).reshape(-1, self._robot.dof)
            excess = (q - q.clip(self._robot.lower, self._robot.upper)).ravel()
            return excess, (excess != 0.0)[:, None] * weights if differentiate else None

        return residual

    def _obstacles(self, weights: Array) -> Residual:
        def residual(knots: Array, differentiate: bool) -> tuple[Array, Array | None]:
            frames = self._frames(weights @ knots)
            carrying = frames[self._bodies]
            points = (carrying[:, :3, :3] @ self._spheres[:, :3, None])[..., 0] + carrying[:, :3, 3]
            local = (points - self._centres[:, None]) @ self._axes  # (boxes, spheres, 3)
            beyond = np.abs(local) - self._halves[:, None]
            outside = np.maximum(beyond, 0.0)
            distances = np.sqrt(np.einsum("bsi,bsi->bs", outside, outside))
            distances += np.minimum(beyond.max(axis=2), 0.0)
            nearest = distances.argmin(axis=0), np.arange(len(points))
            room = distances[nearest] - self._spheres[:, 3]
            depths = np.maximum(self._config["obstacles.margin"] - room, 0.0)
            if not differentiate:
                return depths, None

            faces = np.eye(3)[beyond[nearest].argmax(axis=1)]
            gaps = distances[nearest][:, None]
            away = np.where(gaps > 0.0, outside[nearest] / np.maximum(gaps, 1e-300), faces)
            normals = (self._axes[nearest[0]] @ np.copysign(away, local[nearest])[..., None])[
                ..., 0
            ]
            axes, origins = frames[1:, :3, 2], frames[1:, :3, 3]
            rates = np.cross(points, normals) @ axes.T - normals @ np.cross(axes, origins).T
            return depths, -(rates * self._moved_by * (depths > 0.0)[:, None]) @ weights

        return residual

    def _frames(self, q: Array) -> Array:
        chain = self._robot.chain
        frames, turns = np.tile(np.eye(4), (2, len(q) + 1, 1, 1))
        turns[1:, 0, 0] = turns[1:, 1, 1] = np.cos(q)
        turns[1:, 1, 0], turns[1:, 0, 1] = np.sin(q), -np.sin(q)
        turns[:, :3] = chain.joints[:, :12].reshape(-1, 3, 4) @ turns
        for body in range(1, len(frames)):
            frames[body] = frames[chain.tree[body, PARENT]] @ turns[body]
        return frames


def as_values(knots: Array) -> gtsam.Values:
    """Return the knots as GTSAM's variables, each under its index."""
    values = gtsam.Values()
    for i, knot in enumerate(knots):
        values.insert_or_assign(i, knot)
    return values


def _linear(matrix: Array, target: Array) -> Residual:
    return lambda knots, differentiate: (matrix @ knots - target, matrix)


def _factor(noise: Any, keys: list[int], residual: Residual) -> gtsam.CustomFactor:
    def error(_: gtsam.CustomFactor, values: gtsam.Values, jacobians: list[Array] | None) -> Array:
        knots = np.concatenate([values.atVector(key) for key in keys])
        value, jacobian = residual(knots, jacobians is not None)
        if jacobians is not None and jacobian is not None:
            size = len(knots) // len(keys)
            for k in range(len(keys)):
                jacobians[k] = jacobian[:, k * size : (k + 1) * size]
        return value

    return gtsam.CustomFactor(noise, keys, error)
