"""pytorch-mppi as a driver for the disc, with our tracker's view of the obstacles."""

import time
from dataclasses import dataclass

import numpy as np
import torch
from pytorch_mppi import MPPI
from torch import Tensor

from pipc_ros._arrays import Array
from pipc_ros.parameters import Config
from pipc_ros.robot import Robot
from pipc_ros.world import Scene, World


@dataclass(frozen=True)
class Tuning:
    """The sampler and the cost. The defaults are the best of a search on tuning seeds."""

    samples: int = 1000
    steps: int = 15
    step: float = 0.1  # s
    noise_std: float = 4.0  # m/s²
    temperature: float = 0.1
    margin: float = 0.3  # m
    sigmas: float = 1.8
    contact_cost: float = 500.0  # per second; a metre from the goal costs 1 a second
    discount_time: float = 0.32  # s
    outlook: float = 0.9  # s for which the last distance to the goal counts


class MppiAgent:
    """Replans as often as ``config`` says, from the measured state, among upright boxes.

    The cost is the distance to the goal, plus a hinge on the distance to each box where it is
    predicted to be. As ours does, the hinge widens with the track's standard deviation and has
    the eighth power.
    """

    def __init__(
        self, robot: Robot, config: Config, seed: int, tuning: Tuning | None = None
    ) -> None:
        torch.set_num_threads(1)
        torch.manual_seed(seed)
        self.cycle_times: list[float] = []
        self._tuning = tuning = tuning or Tuning()
        self._radius = float(robot.sphere_radii[0])
        self._top_speed = float(robot.velocity_limits[0])
        self._period = config["horizon.replan_period"]
        self._world = World(predict=config["prediction.enabled"])
        self._times = tuning.step * np.arange(1, tuning.steps + 1)
        self._sampler = MPPI(
            dynamics=self._advance,
            running_cost=lambda states, actions: torch.zeros(len(states)),
            # All steps at once are several times faster than a running cost.
            terminal_state_cost=self._cost,
            nx=4,
            noise_sigma=tuning.noise_std**2 * torch.eye(2),
            num_samples=tuning.samples,
            horizon=tuning.steps,
            lambda_=tuning.temperature,
            u_max=_tensor(robot.acceleration_limits),
            U_init=torch.zeros(tuning.steps, 2),
        )
        self._goal, self._action = torch.zeros(2), np.zeros(2)
        self._due = self._tracking_time = 0.0

    def observe(self, t: float, scene: Scene, source: str = "") -> None:
        """Track what is seen."""
        began = time.thread_time()
        self._world.observe(t, scene, source)
        self._tracking_time += time.thread_time() - began

    def set_goal(self, q: Array) -> None:
        """Head for ``q``."""
        self._goal = _tensor(q)

    def step(self, t: float, q: Array, v: Array) -> Array:
        """Return the plan's first action, cut so as to keep to the speed limit."""
        if t >= self._due - 1e-9:
            self._due, began = t + self._period, time.thread_time()
            self._replan(t, np.concatenate([q, v]))
            self.cycle_times.append(time.thread_time() - began + self._tracking_time)
            self._tracking_time = 0.0
        slowest, fastest = (
            (-self._top_speed - v) / self._period,
            (self._top_speed - v) / self._period,
        )
        limit = self._sampler.u_max.numpy()
        return np.clip(np.clip(self._action, slowest, fastest), -limit, limit)

    def _replan(self, t: float, state: Array) -> None:
        self._predict(t)
        # The library shifts its plan by whole steps, and we replan more often than that.
        plan = self._sampler.U
        later = torch.cat([plan[1:], torch.zeros(1, 2)])
        self._sampler.U = torch.lerp(plan, later, min(self._period / self._tuning.step, 1.0))
        with torch.inference_mode():
            action = self._sampler.command(_tensor(state), shift_nominal_trajectory=False)
        self._action = action.numpy().astype(float)

    def _predict(self, t: float) -> None:
        """Work out the centre and the margin of each of the n boxes at each of the T steps."""
        field, ahead = self._world.field(t), self._times[:, None]
        position_std, velocity_std, density = field.motion[:, 3:].T
        std = np.sqrt(position_std**2 + (velocity_std * ahead) ** 2 + density * ahead**3 / 3.0)
        centres = field.bounds[:, :2] + ahead[:, :, None] * field.motion[:, :2]
        self._centres = _tensor(centres.transpose(2, 0, 1)[..., None])  # (2, T, n, 1)
        self._halves = _tensor(field.bounds[:, 3:5].T[:, None, :, None])  # (2, 1, n, 1)
        self._margins = _tensor(self._tuning.margin + self._tuning.sigmas * std[..., None])

    def _advance(self, states: Tensor, actions: Tensor) -> Tensor:
        q, v, step = states[:, :2], states[:, 2:], self._tuning.step
        after = torch.add(v, actions, alpha=step).clamp_(-self._top_speed, self._top_speed)
        return torch.cat([torch.add(q, v + after, alpha=step / 2.0), after], dim=1)

    def _cost(self, states: Tensor, actions: Tensor) -> Tensor:
        """Return the cost (K,) of the rollouts ``states`` (1, K, T, 4)."""
        tuning = self._tuning
        q = states[0, :, :, :2].permute(2, 1, 0).contiguous()  # (2, T, K)
        outside = ((q[:, :, None] - self._centres).abs_() - self._halves).clamp_(min=0.0)
        distances = torch.hypot(*outside) - self._radius
        depths = (1.0 - distances / self._margins).clamp_(min=0.0)
        rates = _tensor(tuning.contact_cost * np.exp(-self._times / tuning.discount_time))
        remaining = torch.hypot(*(q - self._goal[:, None, None]))
        running = remaining.sum(dim=0) + rates @ depths.square_().square_().square_().sum(dim=1)
        return tuning.step * running + tuning.outlook * remaining[-1]


def _tensor(array: Array) -> Tensor:
    return torch.tensor(np.ascontiguousarray(array), dtype=torch.float32)
