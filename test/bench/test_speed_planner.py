import re

import numpy as np
import pytest

from pipc_ros.bench.options import Options
from pipc_ros.bench.speed import growth, panda, replan
from pipc_ros.bench.speed.custom_factors import CustomFactorPlanner, as_values
from pipc_ros.inference import laplace
from pipc_ros.sim import load_scenario, run_episode


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    scenario = replan.lab_run(Options(tmp_path_factory.mktemp("speed")))
    agent = replan.Recorder(scenario, 0)
    run_episode(scenario, 0, agent)
    return scenario, agent.replans[-1], agent._planner._search.warm


def test_the_custom_factors_are_the_planners_graph(lab):
    scenario, last, mode = lab
    baseline = CustomFactorPlanner(scenario.robot, scenario.scene, scenario.config)
    graph, values = baseline.graph(last.problem), as_values(mode.knots)
    assert graph.error(values) == pytest.approx(mode.cost, rel=1e-6)
    covariance = np.linalg.inv(graph.linearize(values).hessian()[0])[-21:, -21:]
    np.testing.assert_allclose(laplace(mode).covariance[-1], covariance, atol=1e-9)
    assert baseline.replan(last.problem)[0] == pytest.approx(mode.cost, rel=0.01)


def test_lapack_solves_the_same_system(lab):
    scenario, last, _ = lab
    note = replan._iteration(scenario, [last]).note
    assert float(re.search(r"differ by (\S+)", note)[1]) < 1e-6


def test_the_larger_problems_keep_their_shape():
    demo = load_scenario("wam")
    points = np.random.default_rng(0).uniform(-1.5, 1.5, (500, 3))
    sliced, crowded = growth.sliced(demo.scene), growth.crowded(demo.robot)
    assert len(sliced) == 10 * len(demo.scene)
    outside = [np.maximum(scene.distance(points)[0], 0) for scene in (sliced, demo.scene)]
    np.testing.assert_allclose(*outside, atol=1e-9)
    assert len(crowded.sphere_radii) == 10 * len(demo.robot.sphere_radii)


def test_the_wait_for_a_first_motion_ends(test_data, tmp_path):
    figure = panda._first_motion(Options(tmp_path, data=test_data), [("box", 1)], "spheres")
    assert figure.note.startswith("1 of 1 goals accepted")
    assert 0.0 < figure.median < 1e3 * panda._LONGEST_WAIT
