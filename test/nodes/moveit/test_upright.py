import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from pipc_ros.errors import GoalError
from pipc_ros.nodes.moveit.upright import TiltBound

DOWN = Rotation.from_euler("y", np.pi)


def test_a_free_vertical_axis_bounds_the_tilt_and_not_the_spin():
    bound = TiltBound.of(DOWN.as_matrix(), np.array([0.3, 0.2, 3.14]))
    leaning = Rotation.from_euler("x", 0.15) * DOWN * Rotation.from_euler("z", 2.0)
    assert bound.spare(leaning.as_matrix()) == pytest.approx(0.05)
    assert bound.spare(np.eye(3)) < -2.0


@pytest.mark.parametrize("tolerances", [(0.1, 0.1, 0.1), (4, 0.1, 0.1), (4, 0.1, 4)])
def test_other_constraints_are_refused(tolerances):
    with pytest.raises(GoalError, match="axis"):
        TiltBound.of(DOWN.as_matrix(), np.array(tolerances))
