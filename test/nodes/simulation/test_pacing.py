import pytest

from pipc_ros.nodes.simulation.pacing import Pacer

RULES = {"max_lag": 0.01, "patience": 2.0}


def test_steps_keep_to_real_time_and_a_stall_is_not_made_up_for():
    pacer, real, steps = Pacer(), 0.0, []
    for step in range(400):
        real += pacer.delay(real, 0.0, **RULES) + (5.0 if step == 200 else 0.0)
        pacer.stepped(real, 0.01)
        steps.append(real)
    assert steps[199] - steps[99] == pytest.approx(1.0)
    assert steps[300] - steps[200] == pytest.approx(1.0, abs=0.03)


def test_a_slow_controller_is_waited_for_and_a_dead_one_only_once():
    pacer = Pacer()
    pacer.answered(1.0)
    assert pacer.delay(100.0, 1.005, **RULES) == 0.0
    assert pacer.delay(100.0, 1.02, **RULES) == 2.0
    assert pacer.delay(101.5, 1.02, **RULES) == 0.5
    pacer.answered(1.02)
    assert pacer.delay(101.6, 1.02, **RULES) == 0.0
    assert pacer.delay(102.0, 1.04, **RULES) == 2.0
    assert pacer.delay(104.0, 1.04, **RULES) == 0.0
    assert pacer.delay(104.1, 9.0, **RULES) == 0.0
