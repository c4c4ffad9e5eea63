import numpy as np

from pipc_ros.planning.route.crowding import crowding
from pipc_ros.planning.route.space import Space
from pipc_ros.world import Box, Sphere


def test_the_gradient_matches_finite_differences(trip, wam):
    obstacles = [Box((1, 1, 0.1), (0.7, 0, 0.2)), Sphere(0.3, (-0.4, 0.3, 0.8))]
    space = Space(wam)
    space.see(trip(wam, obstacles, wam.lower, wam.upper).world.field(0.0))
    space.margin = 0.05
    points = np.random.default_rng(0).uniform(wam.lower, wam.upper, (100, 7))
    here = crowding(space, points)
    assert (here.price > 0.0).sum() > 30
    for j, step in enumerate(1e-7 * np.eye(7)):
        slope = (crowding(space, points + step).price - crowding(space, points - step).price) / 2e-7
        np.testing.assert_allclose(2.0 * here.gradient[:, j], slope, rtol=1e-4, atol=1e-2)
