import math

import numpy as np
import pytest
import yaml
from scipy.interpolate import CubicHermiteSpline
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from pipc_ros import Robot
from pipc_ros._paths import bundled
from pipc_ros.errors import StateError
from pipc_ros.nodes.messages.fields import duration
from pipc_ros.nodes.simulation.drives import Spline, read_trajectory


def test_the_spline_is_hermites():
    times, states = [1.0, 1.3, 2.0], np.random.default_rng(0).normal(size=(3, 2, 4))
    spline, reference = Spline(times, states), CubicHermiteSpline(times, *states.swapaxes(0, 1))
    for t in np.linspace(1.0, 2.0, 11):
        assert spline.sample(t) == pytest.approx(np.array([reference(t), reference(t, 1)]))
    assert spline.sample(5.0) == pytest.approx(states[-1])


@pytest.mark.parametrize(
    ("names", "points", "message"),
    [
        (["y"], [(1, [1.0], [0.0])], "exactly x"),
        (["x"], [], "exactly x"),
        (["x"], [(1, [], [0.0])], "for each joint"),
        (["x"], [(1, [1.0], [0.0]), (1, [2.0], [0.0])], "must rise"),
        (["x"], [(1, [1.0], [1e-6])], "end at rest"),
        (["x"], [(1, [math.inf], [0.0])], "finite"),
    ],
)
def test_a_bad_trajectory_is_refused(names, points, message):
    points = [
        JointTrajectoryPoint(time_from_start=duration(t), positions=q, velocities=v)
        for t, q, v in points
    ]
    trajectory = JointTrajectory(joint_names=names, points=points)
    with pytest.raises(StateError, match=message):
        read_trajectory(trajectory, ["x"], 7.0, np.zeros((2, 1)))


@pytest.mark.parametrize("mode", ["position", "velocity", "effort"])
def test_a_forward_controllers_example_has_the_interface_and_the_order_that_we_send(mode):
    example = yaml.safe_load(bundled("config", "ros2_control", f"{mode}.yaml").read_text())
    assert example["arm_controller"]["ros__parameters"] == {
        "interface_name": example["/pipc/controller"]["ros__parameters"]["command"]["mode"],
        "joints": list(Robot.bundled("wam").joint_names),
    }
