"""One step of the controller as its node takes it, with the work ahead for the next."""

import time

import numpy as np

from pipc_ros.bench.options import Options
from pipc_ros.bench.speed.figure import Figure
from pipc_ros.bench.speed.numpy_filters import NumpyFilters
from pipc_ros.errors import PipcError
from pipc_ros.planning.controller import Controller, filter_noise
from pipc_ros.planning.planner import Planner
from pipc_ros.planning.setpoints import Setpoints
from pipc_ros.planning.warmup import compile_controller
from pipc_ros.sim import load_scenario

_PERIOD = 1e-3  # s, give or take a tenth, as real stamps are
_STEPS = 20  # between plans
_EXACT_PLANS = 5  # untimed and with no work ahead, to show that the baseline does the same sums


def measure(options: Options) -> list[Figure]:
    """Drive the WAM through the lab at 1 kHz, and give NumPy the same readings and policies."""
    scenario, rng = load_scenario("wam"), np.random.default_rng(options.first_seed)
    robot, config = scenario.robot, scenario.config.replace(options.overrides)
    compile_controller(robot, config)
    planner, controller = Planner(robot, config), Controller(robot, config)
    setpoints, dynamics = Setpoints(robot, needs_effort=True), robot.dynamics()
    planner.observe(0.0, scenario.scene)
    planner.set_goal(np.asarray(scenario.goals[0]))
    t, q, v = 0.0, scenario.start, np.zeros(robot.dof)
    std = np.sqrt(filter_noise(config, robot.dof)[1])
    controller.measure(t, q, v)
    baseline = NumpyFilters(config, t, np.append(q, v))
    ours, theirs, differences = [], [], []
    for plan in range(_EXACT_PLANS + options.count(200, 5)):
        if not (policy := planner.plan(controller.belief)):
            raise PipcError(f"the planner gave no policy: {planner.reason}")
        controller.adopt(policy)
        baseline.adopt(policy)
        u, steps = controller.act(), []
        for h in (_PERIOD * rng.uniform(0.9, 1.1, _STEPS)).tolist():
            t, q, v = t + h, q + h * v + h * h / 2 * u, v + h * u
            reading = rng.normal(np.append(q, v), std)
            (position, velocity), state = reading.reshape(2, -1), controller.state
            inputs = t, u + state.disturbance, u, reading
            began = time.perf_counter()
            u = controller.step(t, position, velocity)
            setpoints.follow(t, _PERIOD, state.position, state.velocity, u, 0.0)
            if plan >= _EXACT_PLANS:
                controller.anticipate()
            ours.append(time.perf_counter() - began)
            steps.append((inputs, controller.period, u))
        for inputs, hold, wanted in steps:
            began = time.perf_counter()
            baseline.measure(*inputs)
            action = baseline.act(hold)
            position, velocity, _ = baseline.state.reshape(3, -1)
            dynamics.torques(position, velocity, action)
            theirs.append(time.perf_counter() - began)
            differences.append(np.abs(action - wanted).max())
    first = _EXACT_PLANS * _STEPS
    note = (
        f"the two actions differ by a median of {np.median(differences[:first]):.0e} rad/s², "
        f"and of {np.median(differences[first:]):.0e} once the controller works ahead"
    )
    figure = Figure.of("controller step with torques, WAM", "µs", ours[first:], note)
    return [figure.beside("plain NumPy", theirs[first:]).against(median=50)]
