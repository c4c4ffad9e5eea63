"""A timed via-point between two knots, with a given Jacobian, on a receding horizon."""

import numpy as np

from pipc_ros.inference import (
    FunctionFactor,
    Replanner,
    RunningFactor,
    StateFilter,
    double_integrator,
)

VIA, WHEN, GOAL, HOLD = np.array([1.0, 1.5]), 2.55, np.array([2.0, 0.0]), 0.01

# ξ = (x, y, their velocities, their accelerations). The via-point waits until it is in view.
factors = [
    FunctionFactor(WHEN, lambda xi: xi[:2] - VIA, jacobian=lambda xi: np.eye(2, 6), std=1e-3),
    RunningFactor(lambda t, xi: xi[:, :4] - [*GOAL, 0.0, 0.0], std=[0.5, 0.5, 1.0, 1.0]),
]
model = double_integrator(dof=2, process_density=1e-4, control_density=10.0)
state = StateFilter(model, time=0.0, mean=np.zeros(6), covariance=1e-6)
planner = Replanner(state, factors, step=0.1, hold=HOLD, preview=2.0)

q, v, path = np.zeros(2), np.zeros(2), []
for t in np.arange(0.0, 7.0, HOLD):
    path.append(q)
    u = planner.step(t, [*q, *v])
    q, v = q + v * HOLD + u * HOLD**2 / 2, v + u * HOLD
print(f"at {WHEN} s it is at {path[round(WHEN / HOLD)].round(3)}, and it ends at {q.round(3)}")
