import numpy as np
import pytest

from pipc_ros import Box, Sphere
from pipc_ros.sim.pictures.raster import Camera, Canvas, render, surface
from pipc_ros.sim.solids import obstacle_solids

# From +x, so that +y is to the right.
CAMERA = Camera.framing(np.array([(0, -2, -2), (0, 2, 2)]), 0.0, 0.0, (200, 200))


def layer(obstacle, colour):
    return render(CAMERA, [surface(s, s.pose) for s in obstacle_solids([obstacle])], colour)


def test_a_ball_covers_its_circle_in_the_right_place():
    rows, columns = np.divmod(layer(Sphere(0.5, (0, 1, 1)), "red").pixels, 200)
    assert len(rows) == pytest.approx(np.pi * (0.5 * CAMERA.scale) ** 2, rel=0.02)
    assert (columns.mean(), rows.mean()) == pytest.approx((147, 53), abs=1)


@pytest.mark.parametrize("order", [1, -1])
def test_the_nearer_solid_is_seen_whichever_is_painted_first(order):
    canvas = Canvas(CAMERA.size)
    for each in [layer(Sphere(0.5, (3, 0, 0)), "red"), layer(Box((1, 50, 3)), "blue")][::order]:
        canvas.paint(each)
    assert [np.argmax(canvas.image[100, column]) for column in (100, 10)] == [0, 2]
