"""Partial observation on a receding horizon: only a noisy position is measured."""

import numpy as np

from pipc_ros.inference import (
    ControlPrior,
    LinearSystem,
    Model,
    Replanner,
    RunningFactor,
    StateFilter,
)

HOLD, NOISE_STD, PUSH_STD, GOAL = 0.01, 0.02, 0.05, 2.0
rng = np.random.default_rng(0)

system = LinearSystem(
    A=[[0, 1], [0, 0]], B=[[0], [1]], F=[[0.0], [PUSH_STD]], C=[[1, 0]], Q_v=NOISE_STD**2
)
model = Model(system, ControlPrior(H=[[1.0]], G=[[3.0]]))

# The mass is already moving, which the filter has to find out.
q, v = 0.0, -1.0
state = StateFilter(model, time=0.0, mean=[0.0, 0.0, 0.0], covariance=1.0)
goal = RunningFactor(lambda t, xi: xi - [GOAL, 0.0, 0.0], std=[0.3, 1.0, 3.0])
planner = Replanner(state, [goal], step=0.1, hold=HOLD, preview=2.0)

velocity_errors = []
for t in np.arange(0.0, 6.0, HOLD):
    (u,) = planner.step(t, [q + NOISE_STD * rng.normal()])
    velocity_errors.append(state.mean[1] - v)
    q += v * HOLD + u * HOLD**2 / 2
    v += u * HOLD + PUSH_STD * np.sqrt(HOLD) * rng.normal()
velocity_std = np.std(velocity_errors[100:])
print(f"ends at {q:.3f} m; the unmeasured velocity is known to {velocity_std:.3f} m/s")
