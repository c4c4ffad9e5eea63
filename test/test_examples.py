"""Run every example, and the code in the guide to general models, and check what they achieve."""

import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pipc_ros import Agent, Config, Robot

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples"


def run(name):
    return SimpleNamespace(**runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__"))


def test_every_example_is_tested_and_in_the_guide():
    guide = (ROOT / "docs" / "general-models.md").read_text(encoding="utf-8")
    for path in EXAMPLES.glob("*.py"):
        assert f"test_{path.stem}" in globals() and f"examples/{path.name}" in guide


def test_the_guides_code_runs():
    guide = (ROOT / "docs" / "general-models.md").read_text(encoding="utf-8")
    names = {}
    for block in re.findall(r"```python\n(.*?)```", guide, re.DOTALL):
        exec(block, names)
    assert names["mode"].converged and names["u"][0] > 0.0


def test_one_plan():
    result = run("one_plan")
    assert result.closed == pytest.approx(1.0, abs=0.005)
    # The push adds 0.3 m/s for 1.5 s.
    assert result.blind == pytest.approx(1.45, abs=0.005)


def test_time_varying():
    assert_allclose(run("time_varying").x, 0.0, atol=0.005)


def test_position_only():
    result = run("position_only")
    assert result.q == pytest.approx(result.GOAL, abs=0.1)
    assert result.velocity_std < 0.05


def test_classical_cost():
    result = run("classical_cost")
    assert_allclose(result.gain, result.riccati_gain, rtol=2e-3)


def test_unicycle():
    result = run("unicycle")
    straight = np.linspace([0.0, 0.0], result.GOAL)
    assert result.clearances(straight).min() < 0.0
    assert result.miss < 0.2 and result.clearance > 0.2


def test_via_point():
    result = run("via_point")
    assert_allclose(result.path[round(result.WHEN / result.HOLD)], result.VIA, atol=0.005)
    assert_allclose(result.q, result.GOAL, atol=0.01)


def test_loop():
    result = run("loop")
    assert np.linalg.norm(result.began) > 0.3
    assert np.linalg.norm(result.path - result.began, axis=1).max() > 1.4
    assert_allclose(result.q, result.began, atol=0.005)


def test_gtsam_factors():
    result = run("gtsam_factors")
    assert_allclose([result.middle, result.last], [[1.5, 1.0], [3.0, 0.0]], atol=1e-3)


def test_agent_factors():
    result = run("agent_factors")
    assert result.agent.status == "reached"
    assert_allclose(result.path[round(result.WHEN / result.HOLD)], result.VIA, atol=0.1)


def test_the_agents_factors_load_by_import_path(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    plans = []
    for imports in ([], ["agent_factors:detour"]):
        config = Config.bundled("planar").replace({"factors.imports": imports})
        agent = Agent(Robot.bundled("planar"), config)
        agent.set_goal([8.0, 0.0])
        agent.step(1.0, [1.0, 1.0], [0.0, 0.0])
        plans.append(np.interp(2.0, agent.policy.times, agent.policy.mean[:, 1]))
    assert plans[0] < 1.0 and plans[1] > 1.8
