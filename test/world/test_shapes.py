import dataclasses

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from pipc_ros.errors import SceneError
from pipc_ros.world import Box, Cone, Cylinder, Plane, Scene, Sphere, pose

POSE = {"position": (0.3, -0.2, 0.1), "orientation": (0.2, -0.4, 0.1, 0.9)}
SOLIDS = [
    Box((1, 0.6, 1.4), **POSE),
    Sphere(0.6, **POSE),
    Cylinder(0.5, 1.2, **POSE),
    Cone(0.7, 1.3, **POSE),
]


def coal_distances(solid, points):
    coal = pytest.importorskip("coal")
    sizes = solid.size if isinstance(solid, Box) else dataclasses.astuple(solid)[:-3]
    shape = getattr(coal, type(solid).__name__)(*sizes)
    place = coal.Transform3s(
        Rotation.from_quat(solid.orientation).as_matrix(), np.array(solid.position)
    )
    return [
        coal.distance(
            shape,
            place,
            coal.Sphere(1e-9),
            coal.Transform3s(np.eye(3), point),
            coal.DistanceRequest(),
            coal.DistanceResult(),
        )
        for point in points
    ]


@pytest.mark.parametrize("solid", SOLIDS, ids=lambda solid: solid.label)
def test_distances_agree_with_coal_inside_and_out(solid, rng):
    points = rng.normal(solid.position, 0.5, (300, 3))
    distances = Scene([solid]).distance(points)[0]
    assert (distances < 0).sum() > 20
    expected = np.array(coal_distances(solid, points))
    if isinstance(solid, Cylinder):  # Inside one, Coal does not always take the shortest way out.
        local = Rotation.from_quat(solid.orientation).inv().apply(points - solid.position)
        depths = np.maximum(np.hypot(*local.T[:2]) - 0.5, abs(local[:, 2]) - 0.6)
        expected = np.where(expected < 0, depths, expected)
    np.testing.assert_allclose(distances, expected, atol=1e-3)


@pytest.mark.parametrize("shape", [*SOLIDS, Plane((1, 2, -3, 1), **POSE)], ids=lambda s: s.label)
def test_gradients_and_bounds(shape, rng, check_gradients):
    points = rng.normal(shape.position, 0.7, (500, 3))
    check_gradients(shape, points)
    field = Scene([shape])._field
    distances, gradients = field.distance(points)
    nearest = points - distances[:, None] * gradients
    np.testing.assert_allclose(field.distance(nearest)[0], 0.0, atol=1e-9)
    assert (abs(nearest - field.bounds[0, :3]) <= field.bounds[0, 3:] + 1e-9).all()


@pytest.mark.parametrize("solid", SOLIDS, ids=lambda solid: solid.label)
def test_the_very_centre_is_pushed_out(solid):
    distances, gradients = Scene([solid]).distance(solid.position)
    assert distances[0] < 0 and np.linalg.norm(gradients) == pytest.approx(1.0)


def test_a_plane_is_a_sheet_with_moveits_coefficients():
    for sign in (1, -1):
        floor = Plane((0, 0, 2 * sign, -1 * sign), position=(0, 0, 1))
        distances, gradients = Scene([floor]).distance([(5, 5, 2), (0, 0, 1)])
        np.testing.assert_allclose(distances, [0.5, 0.5])
        np.testing.assert_allclose(gradients, [(0, 0, 1), (0, 0, -1)])


def test_a_scene_reports_its_nearest_obstacle_and_an_empty_one_is_finite():
    scene = Scene([Sphere(1, (5, 0, 0)), Box((2, 2, 2))])
    np.testing.assert_allclose(scene.distance([(3, 0, 0), (0, 2.5, 0)])[0], [1, 1.5])
    distances, gradients = Scene().distance([(0, 0, 0)])
    assert distances[0] == 1e6 and not gradients.any()


def test_poses_compose_and_a_zero_quaternion_is_the_identity():
    position, orientation = pose.compose(
        (1, 0, 0), pose.yaw_quaternion(np.pi / 2), (0.5, 0, 0), (0, 0, 0, 0)
    )
    np.testing.assert_allclose(position, (1, 0.5, 0), atol=1e-12)
    np.testing.assert_allclose(orientation, pose.yaw_quaternion(np.pi / 2))
    a, b = Rotation.from_rotvec([(0.3, 1, -2), (1, -0.5, 0.2)])
    both = pose.compose((0, 0, 0), a.as_quat(), (0, 0, 0), 3 * b.as_quat())[1]
    np.testing.assert_allclose(pose.rotation_matrix(both), (a * b).as_matrix(), atol=1e-12)


def test_shapes_are_values():
    size = np.array([1.0, 2, 3])
    box = Box(size, id="crate")
    size[0] = 9
    assert box.moved((1, 0, 0)) == Box([1, 2, 3], (1, 0, 0), id="crate") != box
    assert Scene([box.moved((1, 0, 0))]).distance((2, 0, 0))[0] == pytest.approx(0.5)
    with pytest.raises(dataclasses.FrozenInstanceError):
        box.position = (1, 0, 0)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Box((1, 1), id="crate"), "Box 'crate': size must be 3 finite numbers"),
        (lambda: Box("123"), "size must be 3"),
        (lambda: Box((1, -1, 1)), "must not be negative"),
        (lambda: Sphere(np.nan), "radius must be finite"),
        (lambda: Sphere(1, (0, np.inf, 0)), "position must be 3 finite"),
        (lambda: Cylinder(1, 1, orientation=(0, 0, 1)), "orientation"),
        (lambda: Plane((0, 0, 0, 1)), "normal"),
        (lambda: Scene([(1, 2, 3)]), "not a tuple"),
        (lambda: Scene(Sphere(1)), "a list of obstacles"),
        (lambda: Scene().distance([(1, 2)]), r"\(K, 3\)"),
    ],
)
def test_bad_values_are_named(make, message):
    with pytest.raises(SceneError, match=message):
        make()
