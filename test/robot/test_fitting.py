import numpy as np
import pytest
from scipy.spatial.distance import cdist

from pipc_ros.robot import Shape, fitting, store
from pipc_ros.robot.description import Link
from pipc_ros.robot.fitting import fit_spheres
from pipc_ros.robot.spheres import cover_link
from pipc_ros.robot.surface import link_triangles, triangles


def outside(faces, spheres):
    """How far out of the spheres the worst of many points on the triangles is."""
    random = np.random.default_rng(0)
    chosen = faces[random.integers(len(faces), size=5000)]
    points = np.einsum("ni,nij->nj", random.dirichlet([0.5] * 3, len(chosen)), chosen)
    points = np.vstack([points, chosen[:1000, 0]])
    return (cdist(points, spheres[:, :3]) - spheres[:, 3]).min(axis=1).max()


@pytest.mark.parametrize(
    ("size", "missing_faces", "most"),
    [((0.06, 0.08, 0.15), 0, 25), ((0.06, 0.08, 0.15), 2, 25), ((0.08, 0.1, 0.0), 0, 40)],
    ids=["box", "open box", "sheet"],
)
def test_a_box_is_covered_within_the_tolerance(size, missing_faces, most):
    faces = triangles(Shape("box", size))[missing_faces:]
    spheres, reported = fit_spheres(faces, 0.015)
    assert outside(faces, spheres) <= 0 and len(spheres) <= most
    directions = np.random.default_rng(0).normal(size=(2000, 1, 3))
    skin = (
        spheres[:, :3] + spheres[:, 3:] * directions / np.linalg.norm(directions, axis=2)[..., None]
    )
    true = np.linalg.norm((np.abs(skin) - np.array(size) / 2).clip(0), axis=2).max()
    assert true - 0.001 <= reported <= 0.015


def test_a_rod_gets_spheres_along_its_axis():
    spheres, _ = fit_spheres(triangles(Shape("cylinder", (0.02, 0.3))), 0.012)
    assert len(spheres) <= 8


def test_the_gap_between_two_parts_is_left_open():
    poses = [np.eye(4), np.eye(4)]
    poses[0][0, 3], poses[1][0, 3] = -0.04, 0.04
    faces = link_triangles("fork", [Shape("box", (0.02, 0.03, 0.06), pose) for pose in poses])
    spheres, _ = fit_spheres(faces, 0.01)
    assert outside(faces, spheres) <= 0
    assert (np.abs(spheres[:, 0]) - spheres[:, 3]).min() >= 0.02


def test_too_many_spheres_give_way_to_a_larger_tolerance(monkeypatch):
    monkeypatch.setattr(fitting, "MAX_SPHERES", 5)
    faces = triangles(Shape("box", (0.05, 0.05, 0.1)))
    spheres, reported = fit_spheres(faces, 0.01)
    assert len(spheres) <= 5 and reported > 0.01 and outside(faces, spheres) <= 0


@pytest.mark.parametrize("name", ["panda", "gen3", "iiwa", "herb"])
def test_real_meshes_are_covered_tightly(name, robots):
    robot = robots(name)
    for link, shapes in robot.collision_shapes.items():
        cover, at_hand = robot.covers[link], robot.skeleton.body_of[link] == robot.chain.tip_body
        assert outside(link_triangles(link, shapes), cover.spheres) <= 0, link
        assert cover.stick_out < (0.010 if at_hand else 0.025), link


def test_the_cache_follows_the_geometry_and_survives_damage(tmp_path, monkeypatch):
    fits = []
    monkeypatch.setattr(fitting, "fit_spheres", lambda *a: fits.append(a) or fit_spheres(*a))
    monkeypatch.setenv("PIPC_CACHE_DIR", str(tmp_path))
    mesh = tmp_path / "part.obj"
    link = Link("part", (Shape("mesh", (0.01, 0.01, 0.01), path=mesh),))

    def refits(tolerance=0.02):
        fits.clear()
        assert outside(triangles(link.shapes[0]), cover_link(link, tolerance).spheres) <= 0
        return bool(fits)

    mesh.write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    assert refits() and not refits()
    (entry,) = (tmp_path / "spheres").iterdir()
    entry.write_text(entry.read_text().replace("[[[", "[[[1"))
    assert refits() and not refits()
    assert refits(0.03)
    mesh.write_text(mesh.read_text().replace("v 1", "v 3"))
    assert refits()
    monkeypatch.setattr(store, "VERSION", store.VERSION + 1)
    assert refits()
    monkeypatch.setenv("PIPC_CACHE_DIR", str(mesh))  # nothing can be written under a file
    assert refits()


def test_spheres_in_the_urdf_are_taken_as_they_are(robots):
    robot = robots("panda_spherized")
    given = [shape.size[0] for shapes in robot.collision_shapes.values() for shape in shapes]
    assert sorted(robot.sphere_radii) == sorted(given) and len(given) == 59
