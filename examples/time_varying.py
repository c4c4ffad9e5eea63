"""A time-varying system and control prior, on a finite horizon: land a rocket that burns fuel."""

import numpy as np
from scipy.integrate import solve_ivp

from pipc_ros.inference import (
    ControlPrior,
    FunctionFactor,
    LinearSystem,
    Model,
    Replanner,
    StateFilter,
)

GRAVITY, DRAG, LANDING, HOLD = 9.81, 0.1, 4.0, 0.04


def mass(t: float) -> float:
    """Return the mass in kilograms."""
    return 2.0 - 0.2 * t


# x = (height, velocity), and u is the thrust.
system = LinearSystem(
    A=lambda t: [[0.0, 1.0], [0.0, -DRAG / mass(t)]],
    B=lambda t: [[0.0], [1.0 / mass(t)]],
    b=[0.0, -GRAVITY],
    F=[[0.0], [0.02]],
)
# The thrust should be that of hovering, r, plus a smooth y that dies away by itself.
prior = ControlPrior(r=lambda t: [GRAVITY * mass(t)], H=[[1.0]], D=[[-0.5]], G=[[5.0]])

x = np.array([10.0, -1.0])
state = StateFilter(Model(system, prior), time=0.0, mean=[*x, 0.0], covariance=1e-6)
touch_down = FunctionFactor(LANDING, lambda xi: xi[:2], std=1e-3)
planner = Replanner(state, [touch_down], step=0.4, hold=HOLD, end=LANDING)


def plant(t: float, x: np.ndarray, thrust: float) -> list[float]:
    """Return dx/dt of the real rocket."""
    return [x[1], (thrust - DRAG * x[1]) / mass(t) - GRAVITY]


for t in np.arange(0.0, LANDING, HOLD):
    (thrust,) = planner.step(t, x)
    x = solve_ivp(plant, (t, t + HOLD), x, args=(thrust,)).y[:, -1]
print(f"at {LANDING} s: height {x[0]:.4f} m, velocity {x[1]:.4f} m/s")
