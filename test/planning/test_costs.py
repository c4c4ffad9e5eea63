import numpy as np
import pytest

from pipc_ros import Box, Config, Cylinder, DistanceGrid, OccupancyGrid, Scene, Sphere
from pipc_ros.inference import (
    Horizon,
    NormalEquations,
    StartPrior,
    check_factor,
    double_integrator,
    find_mode,
)
from pipc_ros.planning.costs.arrival import ArrivalCost
from pipc_ros.planning.costs.bounds import BoundsCost
from pipc_ros.planning.costs.goal import GoalCost, tightened_variance
from pipc_ros.planning.costs.obstacles import ObstacleCost
from pipc_ros.planning.costs.tracking import TrackingCost
from pipc_ros.planning.limits import Limits
from pipc_ros.planning.reference import stand_at
from pipc_ros.world import World

REACHING = [0.0, 0.9, 0.1, 1.5, 0.2, -0.8, 1.5]


def horizon_of(robot):
    return Horizon(double_integrator(robot.dof, 0.01, 10.0), 0.0, 0.1, 2)


def knots_near(q, spread=0.05):
    return stand_at(np.array(q), 3) + np.random.default_rng(0).normal(0, spread, (3, 3 * len(q)))


def field_of(*obstacles):
    world = World()
    world.observe(0.0, Scene(obstacles))
    return world.field(0.0)


def cost_of(factor, horizon, knots):
    return factor.linearize(horizon, knots, NormalEquations(horizon))


def ball_field():
    axes = np.meshgrid(*[np.arange(12) * 0.1] * 3, indexing="ij")
    distances = np.linalg.norm(np.stack(axes, axis=-1) - (0.5, 0.55, 0.3), axis=-1) - 0.1
    return DistanceGrid(distances, 0.1, position=(0.2, -0.5, 0.0))


@pytest.mark.parametrize(
    "obstacle",
    [
        Box((0.3, 0.4, 0.05), (0.7, 0.0, 0.33), (0.1, 0.0, 0.2, 0.97)),
        Sphere(0.1, (0.6, 0.15, 0.45)),
        Cylinder(0.05, 0.3, (0.7, 0.12, 0.4)),
        ball_field(),
    ],
    ids=lambda obstacle: type(obstacle).__name__,
)
def test_obstacle_jacobians_of_an_arm(wam, obstacle):
    horizon = horizon_of(wam)
    factor = ObstacleCost(wam.chain, field_of(obstacle), horizon, Config())
    check_factor(factor, horizon, knots_near(REACHING))


def test_obstacle_jacobians_in_a_rotated_grid(planar):
    occupied = np.zeros((20, 20), dtype=bool)
    occupied[8:12, 8:14] = True
    grid = OccupancyGrid(occupied, 0.1, orientation=(0, 0, np.sin(0.3), np.cos(0.3)))
    horizon = horizon_of(planar)
    factor = ObstacleCost(planar.chain, field_of(grid), horizon, Config.bundled("paper_planar"))
    check_factor(factor, horizon, knots_near([0.9, 0.4]))


def test_self_collision_jacobians(wam):
    horizon, config = horizon_of(wam), Config().replace({"obstacles.self_margin": 0.2})
    factor = ObstacleCost(wam.chain, field_of(), horizon, config)
    check_factor(factor, horizon, knots_near([0.0, 0.5, 0.0, 2.8, 0.0, 0.5, 0.0]))


def test_a_mover_is_met_where_it_will_be(wam):
    def cost_with_velocity(speed):
        world = World()
        for t in (-0.1, -0.05, 0.0):
            world.observe(t, Scene([Sphere(0.1, (0.7, 0.7 + speed * t, 0.45), id="ball")]))
        return ObstacleCost(wam.chain, world.field(0.0), horizon, Config())

    horizon, knots = horizon_of(wam), knots_near(REACHING)
    check_factor(cost_with_velocity(-3.0), horizon, knots)
    coming, going = (cost_of(cost_with_velocity(v), horizon, knots) for v in (-3.0, 3.0))
    assert coming > 100 * going


def test_the_margin_from_a_steady_mover_grows_with_the_time_ahead(planar):
    world = World()
    for t in np.arange(-20, 1) * 0.05:
        world.observe(t, Scene([Sphere(0.1, (3.0, t, 0.0), id="ball")]))
    config = Config().replace({"prediction.sigmas": 0.0, "prediction.margin_growth": 0.5})
    hinges = ObstacleCost(planar.chain, world.field(0.0), horizon_of(planar), config).hinges
    assert hinges.moving_margins[[3, 7], 0] == pytest.approx([0.3, 0.35])


def test_the_hinge_is_the_papers_at_knots_and_between(planar):
    config, horizon = Config.bundled("paper_planar"), horizon_of(planar)
    factor = ObstacleCost(planar.chain, field_of(Box((1, 1, 1), (0, 0, 0))), horizon, config)
    knots = knots_near([1.6, 0.0], spread=0.1)
    times = np.arange(1, 43) * 0.1 / 21
    distances = horizon.interpolate(knots, times)[:, 0] - 1.0
    expected = 0.5 * np.sum((np.maximum(1.0 - distances, 0) / 0.02) ** 2)
    assert cost_of(factor, horizon, knots) == pytest.approx(expected)


def test_a_tight_reference_costs_nothing(planar):
    horizon, knots = horizon_of(planar), stand_at(np.array([1.003, 0.0]), 3)
    scene = planar.chain, field_of(Box((1, 1, 1), (0, 0, 0))), horizon, Config.bundled("planar")
    assert cost_of(ObstacleCost(*scene, knots), horizon, knots) < 1e-9
    assert cost_of(ObstacleCost(*scene), horizon, knots) > 100


def test_an_error_across_the_reference_counts_less():
    reference = stand_at(np.zeros(2), 7)
    reference[:3, 2:4] = 30.0, 40.0
    metric = TrackingCost(reference, 0.5, sideways=0.3).metric
    along, across = np.array([0.6, 0.8]), np.array([-0.8, 0.6])
    assert along @ metric[1] @ along == pytest.approx(4.0)
    assert across @ metric[1] @ across == pytest.approx(4.0 * 0.3**2, rel=1e-3)
    np.testing.assert_allclose(metric[3:], [4.0 * np.eye(2)] * 4)


def test_bounds_jacobians(wam):
    knots = np.random.default_rng(1).normal(0, 8.0, (3, 21))
    check_factor(BoundsCost(Limits.of(wam, Config())), horizon_of(wam), knots, linear=True)
    limits = Limits.of(wam, Config().replace({"limits.max_speed": 0.5}))
    check_factor(BoundsCost(limits), horizon_of(wam), knots_near(REACHING, spread=0.4))


def test_ten_steps_find_which_limits_bind(planar):
    horizon = Horizon(double_integrator(2, 1e-8, 1000.0), 0.0, 0.1, 15)
    pull = TrackingCost(stand_at(np.array([1.5, -1.0]), 16), 0.01)
    factors = [StartPrior(np.zeros(6), 1e-8), pull, BoundsCost(Limits.of(planar, Config()))]
    quick, best = (find_mode(horizon, factors, np.zeros((16, 6)), n, 1e-4) for n in (10, 200))
    assert best.converged and quick.cost < 1.02 * best.cost


def test_goal_and_tracking_jacobians(wam):
    knots, reference = knots_near(REACHING), stand_at(np.array(REACHING), 3)
    check_factor(GoalCost(reference[0], 0.01), horizon_of(wam), knots, linear=True)
    check_factor(TrackingCost(knots_near(REACHING, 0.5), 0.01, 0.3, 0.7), horizon_of(wam), knots)


def test_the_outlook_prolongs_a_lag_at_the_last_knot_alone(planar):
    horizon, reference = horizon_of(planar), stand_at(np.zeros(2), 3)
    early, late = reference.copy(), reference.copy()
    early[1, 0] = late[2, 0] = 1.0
    pull = TrackingCost(reference, 0.01, outlook=0.9)
    assert cost_of(pull, horizon, late) == pytest.approx(10 * cost_of(pull, horizon, early))


def test_arrival_jacobians_and_its_cost_for_many_plans(wam):
    horizon, knots = horizon_of(wam), knots_near(REACHING)
    arrival = ArrivalCost(np.array(REACHING), 1, 0.05, 10.0)
    check_factor(arrival, horizon, knots)
    plans, costs = np.array([knots, knots + 0.1]), np.ones(2)
    arrival.add_costs(plans, horizon.step, costs)
    assert costs == pytest.approx([1.0 + cost_of(arrival, horizon, plan) for plan in plans])


def test_one_visit_to_the_goal_ends_the_cost_of_arrival(planar):
    horizon, arrival = horizon_of(planar), ArrivalCost(np.zeros(2), 2, 0.1, 10.0)
    away = stand_at(np.array([9.0, 0.0]), 3)
    assert cost_of(arrival, horizon, away) == pytest.approx(10.0 * horizon.step)
    away[1] = 0.0
    assert cost_of(arrival, horizon, away) == 0.0


def test_the_goal_tightens_to_a_floor():
    start, goal = np.array([4.0, 0, 0]), np.zeros(3)
    assert tightened_variance(2.0, start, start / 4, goal) == pytest.approx(4 / 16)
    assert 0 < tightened_variance(2.0, start, goal, goal) < 1e-3
    assert 0 < tightened_variance(2.0, goal, goal, goal) < 1e-3
