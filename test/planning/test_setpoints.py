import numpy as np
import pytest
from numpy.testing import assert_allclose

from pipc_ros.planning.setpoints import Setpoints

Q, REST, ONES = np.array([0.0, 0.5, 0.0, 1.0, 0.0, 0.0, 0.0]), np.zeros(7), np.ones(7)


def test_a_set_point_is_one_step_ahead_and_has_its_torques(wam):
    command = Setpoints(wam, True).follow(0.0, 0.01, Q, 0.5 * ONES, ONES, 0.0)
    assert_allclose(command.position, Q + 0.005 + 0.00005)
    assert_allclose(command.velocity, 0.51)
    assert_allclose(command.effort, wam.dynamics().torques(Q, 0.5 * ONES, ONES))


def test_set_points_keep_to_the_limits(wam):
    past = wam.upper + 0.001
    command = Setpoints(wam, True).follow(0.0, 0.01, past, REST, 1e6 * ONES, 0.0)
    assert_allclose(command.position, past)
    assert_allclose(command.velocity, wam.velocity_limits)
    assert_allclose(np.abs(command.effort), wam.effort_limits)


def test_a_robot_that_is_held_back_is_led_by_no_more_than_the_lag(wam):
    setpoints = Setpoints(wam, False)
    for step in range(500):
        command = setpoints.follow(0.01 * step, 0.01, Q, REST, ONES, 0.02)
    assert_allclose(command.velocity, 0.02 * wam.acceleration_limits + 0.01)
    assert_allclose(command.position - Q, 0.02 * wam.velocity_limits, atol=0.01)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("which", range(3))
def test_a_command_that_is_not_finite_is_refused_and_the_last_one_stands(wam, bad, which):
    setpoints, inputs = Setpoints(wam, True), np.array([Q, REST, REST])
    setpoints.follow(0.0, 0.01, *inputs, 0.1)
    inputs[which, 2] = bad
    with np.errstate(invalid="ignore"), pytest.raises(FloatingPointError):
        setpoints.follow(0.01, 0.01, *inputs, 0.1)
    assert_allclose(setpoints.stand_still(0.01).position, Q)
