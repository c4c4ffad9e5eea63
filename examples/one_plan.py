"""The pieces of PIPC, used once: a prior, factors, the Laplace approximation, the policy."""

from pipc_ros.inference import (
    FunctionFactor,
    Horizon,
    PolicyFilter,
    StartPrior,
    double_integrator,
    find_mode,
    laplace,
)

# One joint, so that ξ = (q, v, u). Start at rest at 0, and be at rest at 1 after two seconds.
model = double_integrator(dof=1, process_density=1e-3, control_density=10.0)
horizon = Horizon(model, start=0.0, step=0.1, intervals=20)
factors = [
    StartPrior(mean=[0.0, 0.0, 0.0], covariance=1e-8),
    FunctionFactor(2.0, lambda xi: xi - [1.0, 0.0, 0.0], std=1e-3),
]
posterior = laplace(find_mode(horizon, factors, horizon.rollout([0.0, 0.0, 0.0])))


def execute(closed_loop: bool, hold: float = 0.01) -> float:
    """Follow that one posterior to its end through a push, and return the last position."""
    policy = PolicyFilter(posterior, unplanned_density=0.1)
    q, v = 0.0, 0.0
    for tick in range(200):
        v += 0.3 * (tick == 50)
        if closed_loop:
            policy.correct([q, v], variances=1e-8)
        (u,) = policy.action(hold)
        q, v = q + v * hold + u * hold**2 / 2, v + u * hold
        policy.advance((tick + 1) * hold, [u])
    return q


closed, blind = execute(closed_loop=True), execute(closed_loop=False)
print(f"after a push, the closed loop ends at {closed:.3f} and the open loop at {blind:.3f}")
