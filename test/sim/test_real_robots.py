"""Other people's robots, unedited and untuned, go round a post and come back to a tool pose."""

import dataclasses

import numpy as np
import pytest
import yaml
from scipy.spatial.transform import Rotation

from pipc_ros import Config
from pipc_ros.sim import PoseGoal, Simulation, load_scenario, run_episode
from pipc_ros.sim.coal_judge import CoalJudge

PANDA = {"srdf": "panda/panda.srdf", "group": "panda_arm"}
KINOVA = {"srdf": "kinova_gen3/gen3.srdf", "group": "manipulator"}
PR2 = {"srdf": "pr2/pr2.srdf", "group": "right_arm"}
# The URDF, what to move, and a posture whose hand is inside the post.
ROBOTS = [
    ("panda/panda.urdf", PANDA, [0, 0.2, 0, -2.0, 0, 2.2, 0.8]),
    ("panda/panda_spherized.urdf", PANDA, [0, 0.2, 0, -2.0, 0, 2.2, 0.8]),
    ("kinova_gen3/gen3.urdf", KINOVA, [0, 0.6, 0, 1.4, 0, 1.0, 3.0]),
    ("kuka_iiwa14/lbr_iiwa_14_r820.urdf", {}, [0, 0.6, 0, -1.4, 0, 1.0, 0]),
    ("pr2/pr2.urdf", PR2, [-0.9, 0.2, 0, -0.4, 0, -0.3, 0]),
    ("wam_herb/wam.urdf", {}, [3.1, 0.6, 0, 1.4, 0, 1.0, 0]),
]


@pytest.mark.parametrize(("urdf", "options", "blocked"), ROBOTS, ids=[row[0] for row in ROBOTS])
def test_a_joint_goal_and_a_pose_goal_round_a_post(test_data, tmp_path, urdf, options, blocked):
    folder, swing = test_data / "robots", 0.8 * np.eye(7)[0]
    files = {"urdf": urdf, **options}
    files |= {key: str(folder / files[key]) for key in ("urdf", "srdf") if key in files}
    start, goal = blocked - swing, blocked + swing
    task = {"pipc_scenario": 1, "robot": files, "start": start.tolist(), "goals": [goal.tolist()]}
    (path := tmp_path / "task.yaml").write_text(yaml.safe_dump(task))
    robot = load_scenario(path).robot

    hand, home = robot.tip_pose(blocked)[:3, 3], robot.tip_pose(start)
    post = {"cylinder": {"radius": 0.04, "length": 0.6}, "position": (hand - [0, 0, 0.2]).tolist()}
    turn = Rotation.from_matrix(home[:3, :3]).as_quat()
    task["goals"].append({"position": home[:3, 3].tolist(), "orientation": turn.tolist()})
    path.write_text(yaml.safe_dump(task | {"scene": post}))
    scenario = load_scenario(path)
    assert scenario.config == Config()
    assert isinstance(scenario.goals[1], PoseGoal)

    midway = Simulation(dataclasses.replace(scenario, start=blocked))
    assert midway.outcome == "collision"
    assert isinstance(midway.judge, CoalJudge) or "spherized" in urdf
    result = run_episode(scenario)
    assert (result.outcome, result.goals_reached) == ("reached", 2), result.summary()
    assert result.min_clearance > 0
