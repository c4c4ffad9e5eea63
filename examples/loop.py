"""A factor between distant times: a loop ends where it began, wherever that turns out to be."""

import numpy as np

from pipc_ros.inference import FunctionFactor, Replanner, StateFilter, double_integrator

BEGIN, END, HOLD = 1.0, 5.0, 0.01

# No factor names a place. All three are relative to where the robot is when the loop begins.
factors = [
    FunctionFactor([BEGIN, 2.3], lambda first, xi: xi[:2] - first[:2] - [1.0, 0.5], std=0.01),
    FunctionFactor([BEGIN, 3.7], lambda first, xi: xi[:2] - first[:2] - [0.0, 1.5], std=0.01),
    FunctionFactor([BEGIN, END], lambda first, last: [*(last - first)[:2], *last[2:]], std=1e-3),
]
model = double_integrator(dof=2, process_density=1e-3, control_density=10.0)
state = StateFilter(model, time=0.0, mean=np.zeros(6), covariance=1e-6)
planner = Replanner(state, factors, step=0.2, hold=HOLD, end=END)

q, v, path = np.zeros(2), np.zeros(2), []
for tick in range(round(END / HOLD)):
    path.append(q)
    v = v + [0.6, -0.4] * np.array(tick in (30, 250))  # A push before the loop, and one during it.
    u = planner.step(tick * HOLD, [*q, *v])
    q, v = q + v * HOLD + u * HOLD**2 / 2, v + u * HOLD
began = path[round(BEGIN / HOLD)]
print(f"the loop began at {began.round(3)} and ended at {q.round(3)}")
