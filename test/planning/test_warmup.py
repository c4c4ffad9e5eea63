import subprocess
import sys

# A kernel that is loaded late, even from the cache, would stall a moving robot.
SCRIPT = """
import sys
import numpy as np
from numba.extending import is_jitted
from pipc_ros import Agent
from pipc_ros.planning.setpoints import Setpoints
from pipc_ros.planning.warmup import compile_kernels
from pipc_ros.sim import load_scenario

def loaded():
    modules = [m for name, m in list(sys.modules.items()) if name.startswith("pipc_ros.")]
    kernels = [k for module in modules for k in vars(module).values() if is_jitted(k)]
    return {(k.__module__, k.__name__, len(k.signatures)) for k in kernels if k.signatures}

scenario = load_scenario("pr2")
robot, q, v = scenario.robot, scenario.start, 0 * scenario.start
compile_kernels(robot, scenario.config)
before = loaded()
config = scenario.config.replace({"horizon.replan_period": 0.15})
agent, setpoints = Agent(robot, config), Setpoints(robot, False)
agent.observe(0.0, scenario.scene)
agent.set_goal(scenario.goals[0])
for step in range(150):
    u = agent.step(0.007 * step, q, v)
    _, _, q, v, _ = setpoints.follow(0.007 * step, 0.007, q, v, u, 0.1)
assert np.abs(v).max() > 0.1
assert loaded() == before, loaded() - before
"""


def test_a_robot_moves_on_the_kernels_of_the_warm_up_alone():
    result = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
