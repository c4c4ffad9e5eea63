import numpy as np
import pytest

from pipc_ros.world import Scan, Scene


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def check_gradients():
    def check(obstacle, points, step=1e-7):
        scene = Scene([obstacle])
        numeric = [
            (scene.distance(points + shift)[0] - scene.distance(points - shift)[0]) / (2 * step)
            for shift in step * np.eye(3)
        ]
        np.testing.assert_allclose(scene.distance(points)[1], np.transpose(numeric), atol=1e-5)

    return check


@pytest.fixture
def scan_of():
    """Cast beams from (x, y) at rectangles (K, 4): left, bottom, right, top."""

    def cast(rectangles, x, y, yaw=1e-3, beams=360, noise=0.0, reported=None):
        angles = yaw + np.arange(beams) * 2 * np.pi / beams
        directions = np.column_stack([np.cos(angles), np.sin(angles)])[:, None, None]
        times = (np.reshape(rectangles, (-1, 2, 2)) - (x, y)) / directions
        enter, leave = times.min(axis=2).max(axis=2), times.max(axis=2).min(axis=2)
        ranges = np.where((enter > 0) & (enter < leave), enter, np.inf).min(axis=1, initial=np.inf)
        position = (*((x, y) if reported is None else reported), 0.2)
        turn = (0, 0, np.sin(yaw / 2), np.cos(yaw / 2))
        return Scan(ranges + noise, 0.0, 2 * np.pi / beams, position, turn, range_max=5.0)

    return cast
