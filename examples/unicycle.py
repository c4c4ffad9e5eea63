"""Nonlinear dynamics by local linearisation: a unicycle steers round discs, in closed loop."""

import numpy as np

from pipc_ros.inference import ControlPrior, NonlinearModel, Replanner, RunningFactor, StateFilter

DISCS = np.array([[2.0, 0.15, 0.5], [4.2, -0.7, 0.6], [4.0, 1.7, 0.4]])  # x, y, radius
GOAL, MARGIN, HOLD, SLIP = np.array([6.0, 0.0]), 0.3, 0.05, 0.02


def unicycle(t: float, x: np.ndarray, u: np.ndarray) -> np.ndarray:
    """Return dx/dt for x = (east, north, heading) and u = (speed, rate of turn)."""
    return np.array([u[0] * np.cos(x[2]), u[0] * np.sin(x[2]), u[1]])


def clearances(states: np.ndarray) -> np.ndarray:
    """Return the distance from each of K states to each disc, (K, 3)."""
    return np.linalg.norm(states[:, None, :2] - DISCS[:, :2], axis=2) - DISCS[:, 2]


# ξ = (east, north, heading, speed, rate of turn): both controls are smooth, and tend to zero.
prior = ControlPrior(H=np.eye(2), D=-np.eye(2), G=np.diag([1.0, 2.0]))
model = NonlinearModel(unicycle, prior, state_size=3, action_size=2, F=SLIP * np.eye(3), Q_v=1e-6)
factors = [
    RunningFactor(lambda t, xi: xi[:, :2] - GOAL, std=2.0),
    RunningFactor(lambda t, xi: np.maximum(MARGIN - clearances(xi), 0.0), std=0.03, interpolated=2),
]
state = StateFilter(model, time=0.0, mean=np.zeros(5), covariance=1e-6)
planner = Replanner(state, factors, step=0.25, hold=HOLD, preview=3.0)

rng = np.random.default_rng(0)
path = [np.zeros(3)]
for t in np.arange(0.0, 8.0, HOLD):
    x = path[-1]
    u = planner.step(t, x + 1e-3 * rng.normal(size=3))
    middle = x + 0.5 * HOLD * unicycle(t, x, u)
    path.append(x + HOLD * unicycle(t, middle, u) + SLIP * np.sqrt(HOLD) * rng.normal(size=3))
miss, clearance = np.linalg.norm(path[-1][:2] - GOAL), clearances(np.array(path)).min()
print(f"ends {miss:.2f} m from the goal, and never came within {clearance:.2f} m of a disc")
