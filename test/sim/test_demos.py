import dataclasses

import numpy as np
import pytest

from pipc_ros.sim import Noise, Physics, Simulation, make_judge, problems, run_episode

NOTHING = np.zeros((0, 3))


@pytest.mark.parametrize(
    ("name", "duration", "seed"),
    [("wam", 2, 0), ("pr2", 2, 0), *(("planar", 11 + 3 * seed, seed) for seed in range(4))],
)
def test_the_straight_line_collides(demos, name, duration, seed):
    scenario = dataclasses.replace(demos[name], noise=Noise(), physics=Physics("ideal"), sensors=())
    simulation = Simulation(scenario, seed)
    simulation.command("velocity", (scenario.goals[0] - scenario.start) / duration)
    simulation.advance(duration)
    assert simulation.outcome == "collision"
    assert simulation.result().min_clearance <= 0


@pytest.mark.parametrize("name", ["wam", "pr2"])
def test_the_ends_have_a_few_centimetres_of_room(demos, name):
    scenario = demos[name]
    judge = make_judge(scenario.robot, scenario.scene)
    for q in (scenario.start, *scenario.goals):
        assert 0.025 < judge.clearance(q, NOTHING) < 0.1
        assert not judge.contact


@pytest.mark.parametrize(
    ("name", "low", "high"), [("wam", "shelf_4", "top"), ("pr2", "table", "top")]
)
def test_the_hand_ends_inside_the_furniture(demos, name, low, high):
    boxes = {box.id: box for box in demos[name].scene}
    floor = boxes[f"cabinet_{low}" if name == "wam" else f"front_{low}"]
    roof = boxes[f"cabinet_{high}" if name == "wam" else f"oven_{high}"]
    tip = demos[name].robot.tip_pose(demos[name].goals[0])[:3, 3]
    assert floor.position[2] < tip[2] < roof.position[2]
    assert np.linalg.norm((tip - roof.position)[:2]) < 0.3


@pytest.mark.parametrize("name", ["planar", "wam", "pr2"])
def test_the_planner_reaches_the_goal(demos, name):
    result = run_episode(demos[name])
    assert result.reached, result.summary()
    assert result.min_clearance > 0


def test_the_published_problems_are_all_there():
    lab, industrial = problems("lab"), problems("industrial")
    assert (len(lab), len(industrial)) == (24, 111)
    assert len({(*p.start, *p.goals[0]) for p in lab + industrial}) == 135
    # Published clearances, with the real meshes, which our primitives follow to 2 cm.
    for problem, published in ((lab[0], 0.089), (industrial[65], 0.069), (industrial[110], 0.066)):
        found = make_judge(problem.robot, problem.scene).clearance(problem.start, NOTHING)
        assert found == pytest.approx(published, abs=0.02)
