import numpy as np
import pytest

from pipc_ros.robot.description import link_pair


@pytest.mark.parametrize("name", ["sampler", "planar", "wam", "pr2", "herb"])
def test_clusters_partition_and_enclose_the_spheres(name, robots):
    chain = robots(name).chain
    body, first, last = chain.cluster_span.T
    assert [*first, len(chain.spheres)] == [0, *last]
    assert 1 <= min(last - first) <= max(last - first) <= 8
    assert not chain.exposed[body == 0].any()
    bounds = np.repeat(chain.clusters, last - first, axis=0)
    reach = np.linalg.norm(chain.spheres[:, :3] - bounds[:, :3], axis=1) + chain.spheres[:, 3]
    assert (reach <= bounds[:, 3] + 1e-12).all()


@pytest.mark.parametrize("name", ["planar", "wam"])
def test_kernels_see_one_signature(name, robots):
    for table in robots(name).chain:
        if not isinstance(table, int):
            assert table.flags.c_contiguous and table.flags.writeable
            assert table.dtype in (np.float64, np.int64, np.bool_)


@pytest.mark.parametrize("name", ["sampler", "wam", "pr2"])
def test_levers_bound_the_motion_without_much_waste(name, robots, configurations):
    robot = robots(name)
    _, first, _ = robot.chain.cluster_span.T
    rates = np.zeros_like(robot.chain.levers)
    for q in configurations(robot, 100):
        centres = robot.sphere_centres(q)
        for joint, h in enumerate(1e-6 * np.eye(robot.dof)):
            moved = np.linalg.norm(robot.sphere_centres(q + h) - centres, axis=1) / 1e-6
            rates[:, joint] = np.maximum(rates[:, joint], np.maximum.reduceat(moved, first))
    assert (rates <= robot.chain.levers + 1e-6).all()
    assert (robot.chain.levers <= 1.6 * rates + 0.25).all()


@pytest.mark.parametrize("name", ["wam", "pr2"])
def test_no_pair_that_collides_is_left_out(name, robots, configurations, self_gap):
    robot = robots(name)
    links, radii, body = robot.sphere_links, robot.sphere_radii, robot.skeleton.body_of
    a, b = np.array(
        [
            (a, b)
            for a in range(len(links))
            for b in range(a)
            if body[links[a]] != body[links[b]]
            and link_pair(links[a], links[b]) not in robot.skipped_pairs
        ]
    ).T
    collisions = 0
    for q in configurations(robot, 200, seed=5):
        centres = robot.sphere_centres(q)
        gap = np.min(np.linalg.norm(centres[a] - centres[b], axis=1) - radii[a] - radii[b])
        if gap < 0:
            collisions += 1
            assert self_gap(robot, q) == pytest.approx(gap)
    assert 0 < collisions < 70
