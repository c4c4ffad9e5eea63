import numpy as np
import pytest

from pipc_ros.planning.route import router
from pipc_ros.planning.route.space import TOUCH, Space
from pipc_ros.sim import problems
from pipc_ros.world import Box, Sphere


@pytest.fixture(scope="module")
def lab():
    return problems("lab")


def setting(trip, problem, **options):
    return trip(problem.robot, problem.scene, problem.start, problem.goals[0], **options)


def ball_beside_the_hand(robot, q, gap):
    """A ball at this distance from the sphere that is furthest from the base."""
    centres = robot.sphere_centres(q)
    s = np.argmax(np.linalg.norm(centres, axis=1) + robot.sphere_radii)
    outwards = centres[s] / np.linalg.norm(centres[s])
    return Sphere(0.1, centres[s] + (robot.sphere_radii[s] + gap + 0.1) * outwards)


@pytest.mark.parametrize("index", [0, 9, 16, 23])
def test_routes_into_the_cabinet_are_free_smooth_and_roomy(trip, lab, index):
    t = setting(trip, lab[index])
    route = t.route(calls=5)
    measured = t.measure(route.points)
    assert np.array_equal(route.points[0], t.q)
    assert measured.clearances.min() > 0.5 * measured.clearances[[0, -1]].clip(max=0.05).min()
    assert np.median(measured.clearances) > 0.045
    assert measured.self_clearance > 0.0
    assert measured.curvature < 12.0
    np.testing.assert_allclose(route.clearances, measured.clearances[::4].clip(max=0.05), atol=1e-9)


def test_continuous_joints_stay_on_the_turn_that_they_are_given(trip):
    t = setting(trip, problems("industrial")[0])
    turns = t.robot.continuous
    t.q[turns] += 6 * np.pi
    t.goal[turns] = t.q[turns] + (t.goal[turns] - t.q[turns] + np.pi) % (2 * np.pi) - np.pi
    points = t.route().points
    assert np.abs(points - t.q)[:, turns].max() < 2 * np.pi
    assert t.measure(points).clearances.min() > 0.0


def test_the_same_calls_give_the_same_route_after_a_reset_too(trip, lab):
    first, second = setting(trip, lab[9]), setting(trip, lab[9])
    points = first.route().points
    assert np.array_equal(second.route().points, points)
    first.router.reset()
    assert np.array_equal(first.route().points, points)


def test_it_goes_round_its_own_body(trip, wam):
    space, rng = Space(wam), np.random.default_rng(0)
    t = trip(wam, [], wam.lower, wam.upper)
    space.see(t.world.field(0.0))
    space.margin = 0.05
    while space.clearance(t.q) < 0.01 or space.clearance(t.goal) < 0.01 or not hits(space, t):
        t.q, t.goal = rng.uniform(wam.lower, wam.upper, (2, 7))
    assert t.measure(np.linspace(t.q, t.goal, 200), parts=1).self_clearance < 0.0
    assert t.measure(t.route().points).self_clearance > 0.0


def hits(space, t):
    return not space.is_free(t.q, t.goal, TOUCH, TOUCH)


def test_it_leads_out_of_contact_and_ends_half_a_millimetre_from_a_ball(trip, wam):
    start, goal = np.array([[-1, 0.9, 0, 1, 0, 0, 0], [1, 0.9, 0, 1, 0, 0, 0.0]])
    balls = [ball_beside_the_hand(wam, start, -0.005), ball_beside_the_hand(wam, goal, 0.0005)]
    t = trip(wam, balls, start, goal)
    clearances = t.measure(t.route().points, parts=10).clearances
    assert clearances[[0, -1]] == pytest.approx([-0.005, 0.0005], abs=1e-4)
    out = np.argmax(clearances > 0.0)
    assert clearances[:out].min() == clearances[0]
    assert clearances[out:].min() > 0.0


@pytest.mark.parametrize("radius", [0.03, 0.15])
def test_it_is_repaired_round_something_put_in_its_way(trip, lab, radius):
    t = setting(trip, lab[0])
    old = t.route().points
    t.see([*t.scene, Sphere(radius, t.robot.tip_pose(old[len(old) // 2])[:3, 3])])
    assert t.measure(old).clearances.min() < 0.0
    assert t.measure(t.route(calls=10).points).clearances.min() > 0.005


def test_it_starts_again_from_a_robot_that_was_pushed_far_off(trip, lab):
    t = setting(trip, lab[0])
    t.route()
    t.q[1] -= 0.6
    points = [t.update() for _ in range(3)][-1].points
    assert np.linalg.norm(points[0] - t.q) < 1e-9
    assert t.measure(points).clearances.min() > 0.005


def test_a_barrier_is_reported_and_the_search_goes_on(trip, wam, monkeypatch):
    monkeypatch.setattr(router, "_PATIENCE", 10 * router.BUDGET)
    start, goal = np.array([[-1, 1.57, 0, 0, 0, 0, 0], [1, 1.57, 0, 0, 0, 0, 0.0]])
    ceiling = Box((4, 4, 0.02), (0, 0, 0.6))
    t = trip(wam, [ceiling, Box((2, 0.002, 4), (1.25, 0, 0))], start, goal)
    assert "no way" in t.failure(calls=12)
    t.see([ceiling, Box((2, 0.002, 4), (1.85, 0, 0))])
    assert t.measure(t.route(calls=10).points).clearances.min() > 0.0
    assert t.router.failure == ""


def test_the_proof_of_a_segment_agrees_with_dense_sampling(trip, wam):
    rng = np.random.default_rng(1)
    places = [p for p in rng.uniform(-0.9, 0.9, (25, 3)) if np.hypot(p[0], p[1]) > 0.4]
    needles = [Box((0.002, 0.002, 0.6), place) for place in places]
    t, space, verdicts = trip(wam, needles, wam.lower, wam.upper), Space(wam), []
    space.see(t.world.field(0.0))
    space.margin = 0.05
    for _ in range(150):
        a, b = rng.uniform(wam.lower, wam.upper, (2, 7))
        b = a + 0.4 * (b - a)
        least = space.clearances(np.linspace(a, b, 1000)).min()
        verdicts.append(space.is_free(a, b, TOUCH, TOUCH))
        assert least > 0.0 if verdicts[-1] else least < 0.003
    assert 30 < sum(verdicts) < 120
