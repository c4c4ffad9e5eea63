"""Add a factor to the full planner: pass a timed via-point on the way round a crate.

A node takes the same factors by ``factors.imports: ["agent_factors:detour"]``, with this folder
on its PYTHONPATH.
"""

import numpy as np

from pipc_ros import Agent, Box, Robot, Scene
from pipc_ros.inference import Factor, FunctionFactor

VIA, WHEN, GOAL, HOLD = np.array([2.0, 2.0]), 2.0, np.array([8.0, 0.0]), 0.01


def detour(robot: Robot) -> list[Factor]:
    """Return the factors. ξ holds the joints' positions, then velocities, then accelerations."""
    return [FunctionFactor(WHEN, lambda xi: xi[: robot.dof] - VIA, std=0.005)]


if __name__ == "__main__":
    robot = Robot.bundled("planar")
    agent = Agent(robot, factors=detour(robot))
    agent.observe(0.0, Scene([Box(size=(1, 1, 2), position=(5, 0.2, 0), id="crate")]))
    agent.set_goal(GOAL)

    q, v, path = np.zeros(2), np.zeros(2), []
    while agent.status == "moving" and len(path) * HOLD < 20.0:
        u = agent.step(len(path) * HOLD, q, v)
        path.append(q)
        q, v = q + v * HOLD + u * HOLD**2 / 2, v + u * HOLD
    print(f"at {WHEN} s it is at {path[round(WHEN / HOLD)].round(2)}; now {agent.status}")
