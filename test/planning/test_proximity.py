import numpy as np
import pytest
from scipy.spatial.distance import cdist

from pipc_ros import Box, Cylinder, Scene, Sphere
from pipc_ros.planning.proximity import Probe, clearances
from pipc_ros.world import World


@pytest.mark.parametrize("name", ["wam", "pr2"])
def test_culling_misses_nothing(name, request):
    robot, rng, cap = request.getfixturevalue(name), np.random.default_rng(0), 0.15
    chain, radii = robot.chain, robot.sphere_radii
    places = rng.uniform((-0.5, -0.9, 0.2), (0.9, 0.5, 1.3), (9, 3))
    scene = Scene(
        [Box((0.3, 0.1, 0.2), p, (0.5, 0.5, 0.5, 0.5)) for p in places[:3]]
        + [Sphere(0.1, p) for p in places[3:6]]
        + [Cylinder(0.05, 0.4, p) for p in places[6:]]
    )
    world = World()
    world.observe(0.0, scene)
    field = world.field(0.0)
    path = rng.uniform(np.maximum(robot.lower, -3), np.minimum(robot.upper, 3), (60, robot.dof))
    # Leaps list the nearby obstacles afresh; small steps go on using the last lists.
    path = np.vstack([path, np.linspace(path[0], path[1], 150)])

    found = clearances(chain, field, path, cap, Probe.fitting(chain, field))

    spans = [slice(first, last) for _, first, last in chain.cluster_span]
    for q, row in zip(path, found, strict=True):
        centres = robot.sphere_centres(q)
        gaps = scene.distance(centres)[0] - radii
        own = cdist(centres, centres) - radii - radii[:, None]
        expected = [gaps[s].min() if e else cap for s, e in zip(spans, chain.exposed, strict=True)]
        expected.append(min(own[spans[g], spans[h]].min() for g, h in chain.pairs))
        np.testing.assert_allclose(row, np.minimum(expected, cap), atol=1e-9)
    assert (found[:, :-1] < 0).any()
    assert (found[:, -1] < cap).any()
