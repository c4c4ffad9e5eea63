import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pipc_ros.errors import RobotError, StateError
from pipc_ros.robot import Shape, describe

FOLDED = [0, 0, 0, 2.3, 0, 1.5, 0]


def rod():
    pose = np.eye(4)
    pose[2, 3] = 0.25
    return Shape("cylinder", (0.01, 0.3), pose)


def test_holding_a_joint_elsewhere_moves_only_its_links(sampler):
    moved = sampler.with_held_positions({"grip": 0.04})
    shift = np.linalg.norm(
        moved.sphere_centres([1, 0, 2]) - sampler.sphere_centres([1, 0, 2]), axis=1
    )
    assert_allclose(shift, 0.03 * (np.array(sampler.sphere_links) == "finger"), atol=1e-12)
    assert sampler.held_positions == {"grip": 0.01}


def test_an_attached_rod_moves_with_the_hand_and_is_checked(robots, self_gap):
    wam = robots("wam")
    carrying = wam.with_attached("rod", "tool_link", [rod()], touch_links=["hand_link"])
    own = np.array(carrying.sphere_links) == "rod"
    tool = carrying.tip_pose(FOLDED)
    local = (carrying.sphere_centres(FOLDED)[own] - tool[:3, 3]) @ tool[:3, :3]
    assert np.abs(local[:, :2]).max() < 0.01
    assert (local[:, 2] + carrying.sphere_radii[own]).max() == pytest.approx(0.405, abs=0.005)
    assert carrying.chain.exposed[np.array(carrying.clusters.links) == "rod"].all()
    assert self_gap(carrying, FOLDED) < 0 < self_gap(wam, FOLDED)
    touching = carrying.with_attached("rod", "tool_link", [rod()], touch_links=wam.covers)
    assert touching.attached == ("rod",) and self_gap(touching, FOLDED) > 0

    released = carrying.without_attached("rod")
    assert (released.sphere_links, released.skipped_pairs) == (wam.sphere_links, wam.skipped_pairs)
    assert released.link_poses(FOLDED).keys() == wam.link_poses(FOLDED).keys()


def test_an_attached_mesh_can_be_the_tool(sampler):
    corners = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]
    shape = Shape("mesh", (0.02, 0.02, 0.02), mesh=(corners, [[0, 1, 2]]))
    robot = sampler.with_attached("chip", "finger", [shape]).with_tip("chip")
    assert_allclose(robot.tip_pose([1, 0, 2]), sampler.link_poses([1, 0, 2])["finger"])


def test_allowing_and_forbidding_pairs(robots, self_gap):
    wam = robots("wam")
    pair = ("upper_arm_link", "forearm_link")
    strict = wam.with_allowed_pairs(forbidden=[pair])
    assert self_gap(strict, FOLDED) < 0 < self_gap(strict.with_allowed_pairs([pair]), FOLDED)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda r: r.with_held_positions({"turn": 0}), "not a joint outside"),
        (lambda r: r.with_held_positions({"grip": math.nan}), "cannot be held at nan"),
        (lambda r: r.with_tip("base"), "do not move"),
        (lambda r: r.with_allowed_pairs([("hand", "bass")]), "did you mean 'base'"),
        (lambda r: r.without_attached("cup"), "no object 'cup'"),
        (lambda r: r.with_attached("hand", "hand", [rod()]), "a link's name"),
        (lambda r: r.with_attached("cup", "hand", []), "no shapes"),
        (lambda r: r.with_attached("cup", "hand", [Shape("box", (1, 1))]), "3 numbers above 0"),
        (lambda r: r.with_attached("cup", "hand", [Shape("mesh")]), "needs a path"),
        (lambda r: r.with_attached("cup", "hand", [Shape("box", pose=np.ones((4, 4)))]), "rigid"),
    ],
)
def test_a_bad_change_is_refused(change, message, sampler):
    with pytest.raises(RobotError, match=message):
        change(sampler)


def test_a_configuration_of_the_wrong_length_is_refused(sampler):
    with pytest.raises(StateError, match="has 3 joints"):
        sampler.tip_pose([0, 0])


def test_a_robot_can_be_sent_to_another_process(sampler):
    assert_allclose(pickle.loads(pickle.dumps(sampler)).chain.levers, sampler.chain.levers)


def test_the_report_states_what_was_assumed(sampler, robots):
    lines = [" ".join(line.split()) for line in describe(sampler).splitlines()]
    assert lines[0] == "sampler: 3 planned joints from base to tool0"
    assert {"turn revolute -2 2.5 1.5 4 40", "spin continuous - - 1* 2* -"} <= set(lines)
    assert "Held until measured: grip = 0.01" in lines
    report = describe(robots("iiwa"))
    assert " mm" in report and "No effort control" in report and "'link_1' has no mass" in report
