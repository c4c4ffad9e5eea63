import numpy as np
import pytest

from pipc_ros import Config
from pipc_ros.planning.limits import Limits
from pipc_ros.planning.reference import time_route
from pipc_ros.planning.sweep import rehearse


@pytest.mark.parametrize("tick", [0.001, 0.01, 0.05])
def test_no_run_of_actions_passes_a_limit(wam, tick):
    limits = Limits.of(wam, Config())
    wild = np.random.default_rng(0).normal(0, 100, (6, 7)).repeat(round(3 / tick), axis=0)
    path = rehearse(np.zeros(21), wild, tick, limits)
    assert (path >= wam.lower - 1e-9).all()
    assert (path <= wam.upper + 1e-9).all()
    assert (np.abs(np.diff(path, axis=0)) <= tick * limits.velocity + 1e-9).all()
    assert (np.abs(np.diff(path, 2, axis=0)) <= tick**2 * limits.acceleration + 1e-9).all()
    assert (path.max(axis=0) > wam.upper - 0.01).any()


def test_braking_is_straight_and_as_short_as_the_limit_allows(planar):
    start = np.array([0.0, 0.0, 2.0, -1.0, 0.0, 0.0])
    path = rehearse(start, np.empty((0, 2)), 0.01, Limits.of(planar, Config()))
    np.testing.assert_allclose(path[:, 0], -2 * path[:, 1], atol=1e-12)
    assert path[-1, 0] == pytest.approx(2.0**2 / (2 * 5.0), abs=0.01)


def test_a_timed_route_keeps_to_the_limits_and_ends_at_rest(planar):
    angles = np.linspace(0, 3 * np.pi, 300)
    points = np.column_stack([np.cos(angles), 0.5 * np.sin(angles)])
    times, limits = np.arange(200) * 0.05, Limits.of(planar, Config())
    states = time_route(points, np.ones(300), np.zeros(2), times, limits, 0.8)
    assert np.abs(states[:, 2:4]).max() <= 0.8 * 2.5 + 1e-2
    assert np.abs(np.diff(states[:, :2], 2, axis=0)).max() <= 5.0 * 0.05**2
    np.testing.assert_allclose(states[-1], [*points[-1], 0, 0, 0, 0])
