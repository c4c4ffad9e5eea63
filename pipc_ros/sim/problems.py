"""The published start and goal pairs of the lab and industrial scenes."""

import dataclasses
import itertools

from pipc_ros._paths import bundled
from pipc_ros.sim.entries import Entry
from pipc_ros.sim.scenario import Scenario
from pipc_ros.sim.scenario_file import load_scenario
from pipc_ros.sim.scene_file import bundled_scene, seen_from
from pipc_ros.world.pose import yaw_quaternion

_DEMOS = {"lab": "wam", "industrial": "pr2"}


def problems(scene: str) -> list[Scenario]:
    """Return the 24 problems of "lab" or the 111 of "industrial", otherwise like its demo.

    They are as published, so some ends may touch an obstacle in our models of the robots.
    """
    demo, furniture = load_scenario(_DEMOS[scene]), bundled_scene(scene)
    file = Entry.read(bundled("config", "scenes", "problems.yaml"), "pipc_problems", 1)
    scenarios = []
    for item in file.fields()[scene].items():
        fields = item.fields()
        x, y, yaw = fields["robot_pose"].vector(3)
        placed = seen_from(furniture, (x, y, 0.0), yaw_quaternion(yaw))
        if "states" in fields:
            pairs = list(itertools.combinations(enumerate(fields["states"].items()), 2))
        else:
            starts, goals = (enumerate(fields[key].items()) for key in ("starts", "goals"))
            pairs = list(itertools.product(starts, goals))
        scenarios += [
            dataclasses.replace(
                demo,
                name=f"{fields['name'].text()} {i} to {j}",
                scene=placed,
                start=start.vector(demo.robot.dof),
                goals=[goal.vector(demo.robot.dof)],
            )
            for (i, start), (j, goal) in pairs
        ]
    return scenarios
