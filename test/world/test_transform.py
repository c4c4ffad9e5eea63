import numpy as np
import pytest
from scipy import ndimage

from pipc_ros.world.transform import UNREACHED, squared_distances


@pytest.mark.parametrize("share", [0.0, 0.02, 0.5, 1.0])
@pytest.mark.parametrize(
    "shape", [(1, 1), (1, 40), (37, 1), (50, 63), (3, 3000), (9, 14, 23), (1, 7, 1), (5, 70, 40)]
)
def test_equals_scipy(shape, share, rng):
    sites = rng.random(shape) < share
    sites.flat[rng.integers(sites.size)] = True
    expected = np.round(ndimage.distance_transform_edt(~sites) ** 2)
    np.testing.assert_array_equal(squared_distances(sites), expected)


def test_without_sites_all_is_unreached():
    assert (squared_distances(np.zeros((4, 5, 6), bool)) == UNREACHED).all()
