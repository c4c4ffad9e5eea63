"""H = 0: with white noise for a control prior, the policy is the exponential-quadratic regulator.

It maximises E[exp(−½ ∫ xᵀ Q x + uᵀ R u dt)], where R = Q_ν⁻¹, for an inverted pendulum.
"""

import numpy as np
from scipy.linalg import solve_continuous_are

from pipc_ros.inference import (
    ControlPrior,
    Horizon,
    LinearSystem,
    Model,
    PolicyFilter,
    RunningFactor,
    StartPrior,
    find_mode,
    laplace,
)

A, B = np.array([[0.0, 1.0], [4.0, 0.0]]), np.array([[0.0], [1.0]])
F = np.array([[0.0], [0.5]])
Q, R, STEP = np.array([10.0, 1.0]), 0.5, 0.005

model = Model(LinearSystem(A=A, B=B, F=F), ControlPrior(Q_nu=1.0 / R))  # ξ is just x.
horizon = Horizon(model, start=0.0, step=STEP, intervals=800)
state_cost = RunningFactor(lambda t, x: x * np.sqrt(Q * STEP))
mode = find_mode(horizon, [StartPrior([0.0, 0.0], 1.0), state_cost], horizon.rollout([0.0, 0.0]))
posterior = laplace(mode)


def action(x: np.ndarray) -> float:
    """Return what the policy does on seeing x."""
    policy = PolicyFilter(posterior)
    policy.correct(x)
    return policy.action(hold=1e-6)[0]


gain = -np.array([action(x) for x in np.eye(2)])

# The exponential cost counts on luck: in its Riccati equation the noise is one more control.
value = solve_continuous_are(A, np.hstack([B, F]), np.diag(Q), np.diag([R, 1.0]))
riccati_gain = (B.T @ value / R)[0]
print(f"inferred gain {gain.round(3)}, Riccati's {riccati_gain.round(3)}")
