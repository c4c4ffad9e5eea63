import numpy as np
import pytest
from numpy.testing import assert_allclose

from pipc_ros.errors import ModelError, StateError
from pipc_ros.inference import (
    FunctionFactor,
    Replanner,
    RunningFactor,
    StateFilter,
    double_integrator,
)

HOLD = 0.01
GOAL = RunningFactor(lambda t, xi: xi - [1, 0, 0], std=[0.1, 1.0, 3.0])


def replanner(factors=(GOAL,), disturbance_density=0.0, **options):
    model = double_integrator(1, 1e-3, 10.0)
    state = StateFilter(model, 0.0, np.zeros(3), 1e-8, disturbance_density)
    return Replanner(state, factors, **{"step": 0.2, "hold": HOLD} | options)


def run(planner, ticks, push=0.0, load=0.0):
    """Return the positions, the actions, and each horizon's start and end."""
    q, v, path, actions, spans = 0.0, 0.0, [], [], set()
    for tick in range(ticks):
        v += push * (tick == 5)
        (u,) = planner.step(tick * HOLD, [q, v], 1e-8)
        q, v = q + v * HOLD + (u + load) * HOLD**2 / 2, v + (u + load) * HOLD
        path.append(q)
        actions.append(u)
        spans.add((planner.mode.horizon.start, planner.mode.horizon.end))
    return np.array(path), np.array(actions), np.array(sorted(spans))


def test_a_receding_horizon_keeps_its_length():
    path, _, spans = run(replanner(preview=1.0), 300)
    assert_allclose(spans, 0.2 * np.arange(15)[:, None] + [0.0, 1.0])
    assert path[-1] == pytest.approx(1.0, abs=0.01)


def test_a_finite_horizon_keeps_its_end_and_replanning_keeps_to_the_first_plan():
    planner = replanner([FunctionFactor(1.0, lambda xi: xi - [1, 0, 0], std=1e-3)], end=1.0)
    planner.step(0.0, None)
    first = planner.mode
    path, _, spans = run(planner, 100)
    assert_allclose(spans, [(0.2 * i, 1.0) for i in range(5)])
    planned = first.horizon.interpolate(first.knots, HOLD * np.arange(1, 101))
    assert_allclose(path, planned[:, 0], atol=3e-3)
    with pytest.raises(StateError, match="ended at t = 1"):
        planner.step(1.1, None)


def test_a_loop_longer_than_the_horizon_closes():
    loop = FunctionFactor([0.3, 3.0], lambda first, last: last[0] - first[0], std=1e-3)
    path = run(replanner([GOAL, loop], preview=1.0), 300)[0]
    assert path[299] == pytest.approx(path[29], abs=2e-3)
    assert path[150] > path[29] + 0.5


@pytest.mark.parametrize("closed_loop", [True, False])
def test_only_the_closed_loop_answers_a_push_before_the_next_plan(closed_loop):
    calm, pushed = (
        run(replanner(preview=1.0, closed_loop=closed_loop), 30, push)[1] for push in (0.0, 0.5)
    )
    assert (calm[19] - pushed[19] > 0.5) if closed_loop else (calm[:20] == pushed[:20]).all()
    assert calm[29] - pushed[29] > 0.5


def test_an_estimated_disturbance_is_cancelled():
    misses = [
        abs(run(replanner(preview=1.0, disturbance_density=density), 400, load=-1.0)[0][-1] - 1.0)
        for density in (0.0, 0.1)
    ]
    assert misses[1] < 0.005 and misses[0] > 0.05


@pytest.mark.parametrize(
    "options",
    [{}, {"preview": 1.0, "end": 2.0}, {"preview": 0.1}, {"end": 0.0}, {"end": 1, "hold": 0}],
)
def test_a_bad_schedule_is_refused(options):
    with pytest.raises(ModelError):
        replanner(**options)
