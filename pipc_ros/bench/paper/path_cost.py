"""The paper's path cost: minus the log of the product of the factors, on the executed path."""

import numpy as np

from pipc_ros.inference import double_integrator
from pipc_ros.planning.costs.goal import tightened_variance
from pipc_ros.planning.joints import nearest_turn
from pipc_ros.planning.reference import stand_at
from pipc_ros.sim.recording import Recording


def path_cost(recording: Recording) -> float:
    """Return ½ Σ ‖r‖² over the GP, goal and obstacle factors of the true path.

    Its knots are the true (q, v) and the action, Δt apart. Each goal factor has the covariance
    that was in force when its interval began. Each checked state has one obstacle factor, on the
    judge's clearance from where the obstacles then were.
    """
    scenario, times = recording.scenario, recording.times
    robot, config = scenario.robot, scenario.config
    step = config["horizon.step"]
    states = np.hstack([recording.positions, recording.velocities, recording.controls])
    knots = states[:: round(step / scenario.control_period)]

    densities = config["noise.process_density"], config["prior.control_density"]
    transition = double_integrator(robot.dof, *densities).transition(0.0, step)
    errors = knots[1:] - knots[:-1] @ transition.matrix.T
    smoothness = np.sum(errors.T * np.linalg.solve(transition.covariance, errors.T))

    start = stand_at(scenario.start, 1)[0]
    goal = stand_at(nearest_turn(robot, scenario.goals[0], scenario.start), 1)[0]
    variances = [tightened_variance(config["goal.std"], start, now, goal) for now in knots[:-1]]
    progress = np.sum(np.sum((knots[1:] - goal) ** 2, axis=1) / variances)

    spacing = step / (config["horizon.interpolated_checks"] + 1)
    clearances = np.interp(np.arange(spacing, times[-1], spacing), times, recording.clearances)
    depths = np.maximum(config["obstacles.margin"] - clearances, 0.0)
    nearness = np.sum((depths / config["obstacles.std"]) ** 2)
    return 0.5 * float(smoothness + progress + nearness)
