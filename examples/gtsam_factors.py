"""Plain GTSAM factors: bare, with keys that count knots, or wrapped to give keys times."""

import gtsam
import numpy as np

from pipc_ros.inference import GtsamFactor, Horizon, double_integrator, find_mode, laplace

model = double_integrator(dof=2, process_density=1e-3, control_density=10.0)
horizon = Horizon(model, start=0.0, step=0.2, intervals=20)
tight = gtsam.noiseModel.Isotropic.Sigma(6, 1e-3)

# Each variable is a whole knot, as a vector: start at rest, and end 3 m further along x.
graph = gtsam.NonlinearFactorGraph()
graph.add(gtsam.PriorFactorVector(0, np.zeros(6), tight))
graph.add(gtsam.BetweenFactorVector(0, 20, np.array([3.0, 0, 0, 0, 0, 0]), tight))

# Here each variable is a position: be 1 m to the left at 2.1 s, between two knots.
key = gtsam.symbol("p", 0)
aside = gtsam.PriorFactorPoint2(key, [1.5, 1.0], gtsam.noiseModel.Isotropic.Sigma(2, 1e-3))
via = GtsamFactor(aside, times={key: 2.1}, entries=[0, 1])

posterior = laplace(find_mode(horizon, [graph, via], horizon.rollout(np.zeros(6))))
middle, last = horizon.interpolate(posterior.mean, [2.1, 4.0])[:, :2]
std = np.sqrt(posterior.covariance[5, 0, 0])
print(f"passes {middle.round(3)} and ends at {last.round(3)}; at 1 s, x has a std of {std:.3f} m")
