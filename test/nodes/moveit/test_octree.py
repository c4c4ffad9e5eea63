import numpy as np
import pytest

from pipc_ros import Scene
from pipc_ros.errors import SceneError
from pipc_ros.nodes.moveit.octree import leaf_distances, occupied_leaves

# Written by liboctomap 1.9.7 at 0.1 m: a pruned cube of 0.2 m about (0.5, -0.3, 0.3), an occupied
# cell about (0.75, -0.15, 0.05), and a free one about (0.65, -0.15, 0.05).
BINARY = bytes.fromhex("000c300030003000300030003000300030003000300030003000c000c0020900")
FULL = bytes.fromhex(
    "83e8583f2083e8583f0483e8583f0483e8583f0483e8583f0483e8583f0483e8583f0483e8583f0483e8583f04"
    "83e8583f0483e8583f0483e8583f0483e8583f0483e8583f0883e8583f1883e8583f031f99cfbe0083e8583f00"
    "83e8583f00"
)


@pytest.mark.parametrize(("data", "binary"), [(BINARY, True), (FULL, False)], ids=["bt", "ot"])
def test_both_forms_give_the_cubes_that_were_written(data, binary):
    leaves = occupied_leaves(data, binary)
    assert sorted(leaves.tolist()) == [[4, -4, 2, 2], [7, -2, 0, 1]]
    points = [(0.45, -0.35, 0.65), (0.75, -0.15, 0.05), (0.65, -0.15, 0.05)]
    distances, _ = Scene([leaf_distances(leaves, 0.1)]).distance(points)
    assert distances == pytest.approx([0.25, -0.05, 0.05], abs=1e-5)


@pytest.mark.parametrize("data", [BINARY[:-1], BINARY[:-2], BINARY + b"\0\0", b"\x03\0" * 40])
def test_damaged_data_is_refused(data):
    with pytest.raises(SceneError, match="octomap"):
        occupied_leaves(data, binary=True)


def test_a_vast_map_gets_coarser_and_loses_nothing(monkeypatch):
    monkeypatch.setattr("pipc_ros.nodes.moveit.octree.MAX_VOXELS", 10_000)
    leaves = np.array([[-301, 0, 0, 1], [300, 100, 7, 1]])
    grid = leaf_distances(leaves, 0.1)
    assert grid.distances.size < 20_000
    assert Scene([grid]).distance((leaves[:, :3] + 0.5) * 0.1)[0].max() < grid.resolution / 2
