import numpy as np
import pytest
import trimesh

from pipc_ros.errors import SceneError
from pipc_ros.world import Box, Mesh, Scene

POSE = {"position": (0.3, -0.2, 0.1), "orientation": (0.2, -0.4, 0.1, 0.9)}


@pytest.mark.parametrize("form", ["indexed", "soup", "inside out"])
def test_a_meshed_box_is_the_box(form, rng, check_gradients):
    shape = trimesh.creation.box((1, 0.5, 0.75)).subdivide().subdivide()
    vertices, triangles = shape.vertices, shape.faces[:, :: -1 if form == "inside out" else 1]
    if form == "soup":
        vertices, triangles = (
            shape.triangles.reshape(-1, 3),
            np.arange(triangles.size).reshape(-1, 3),
        )
    mesh, points = Mesh(vertices, triangles, **POSE), rng.normal(POSE["position"], 0.4, (500, 3))
    expected = Scene([Box((1, 0.5, 0.75), **POSE)]).distance(points)
    assert mesh.closed and (expected[0] < 0).sum() > 50
    for found, wanted in zip(Scene([mesh]).distance(points), expected, strict=True):
        np.testing.assert_allclose(found, wanted, atol=1e-6)
    check_gradients(mesh, points)


def test_round_coordinates_over_an_edge_are_inside():
    cube = trimesh.creation.box((2, 2, 2)).subdivide()
    points = [(0, 0, 0), (0.5, 0.5, 0), (0.5, -0.5, 0), (0, 0, 3), (0, 0, -3), (0, 0, 1)]
    distances, gradients = Scene([Mesh(cube.vertices, cube.faces)]).distance(points)
    np.testing.assert_allclose(distances, [-1, -0.5, -0.5, 2, 2, 0])
    np.testing.assert_allclose(gradients[-1], (0, 0, 1))


def test_the_hole_of_a_ring_is_free():
    ring = trimesh.creation.annulus(0.5, 1.0, 0.4, sections=64)
    distances = Scene([Mesh(ring.vertices, ring.faces)]).distance([(0, 0, 0), (0.75, 0, 0)])[0]
    np.testing.assert_allclose(distances, [0.5, -0.2], atol=1e-3)


@pytest.mark.parametrize("count", [1, 2, 3, 7, 101])
def test_loose_triangles_agree_with_brute_force(count, rng):
    corners = rng.normal(size=(count, 1, 3)) + 0.3 * rng.normal(size=(count, 3, 3))
    mesh = Mesh(corners.reshape(-1, 3), np.arange(3 * count).reshape(-1, 3))
    points = rng.normal(size=(40, 3))
    expected = [
        np.linalg.norm(
            trimesh.triangles.closest_point(corners, np.tile(p, (count, 1))) - p, axis=1
        ).min()
        for p in points
    ]
    assert not mesh.closed
    np.testing.assert_allclose(Scene([mesh]).distance(points)[0], expected, atol=1e-6)


def test_a_triangle_without_area_is_a_line():
    mesh = Mesh([(0, 0, 0), (1, 0, 0)], [(0, 1, 1)])
    assert Scene([mesh]).distance((0.5, 0.3, 0.4))[0] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("vertices", "triangles", "message"),
    [
        (np.eye(3), [(0, 1, 3)], "triangle 0 names vertex 3"),
        (np.eye(3), [(0, 1, -1)], "names vertex -1"),
        (np.eye(3), [], "no triangles"),
        (np.full((3, 3), np.nan), [(0, 1, 2)], "not finite"),
        (np.eye(3), np.broadcast_to(0, (10**7, 3)), "limit"),
    ],
)
def test_bad_meshes_are_refused(vertices, triangles, message):
    with pytest.raises(SceneError, match=message):
        Mesh(vertices, triangles)
