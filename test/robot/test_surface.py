import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose

from pipc_ros.errors import RobotError
from pipc_ros.robot import Shape
from pipc_ros.robot.surface import link_triangles, subdivide, triangles

BOX = trimesh.creation.box((100, 200, 400))


def exported(kind):
    data = BOX.export(file_type=kind)
    return data if isinstance(data, bytes) else data.encode()


FILES = {
    "binary.stl": lambda: exported("stl"),
    "says solid.STL": lambda: b"solid" + exported("stl")[5:],
    "padded.stl": lambda: exported("stl") + b"\0\0\n",
    "text.stl": lambda: exported("stl_ascii").replace(b"solid", b"solid pi\xe8ce", 1),
    "utf-16.stl": lambda: exported("stl_ascii").decode().encode("utf-16"),
    "windows.OBJ": lambda: (
        b"\xef\xbb\xbfmtllib gone.mtl\r\n" + exported("obj").replace(b"\n", b"\r\n")
    ),
    "plain.dae": lambda: exported("dae"),
}


@pytest.mark.parametrize("name", FILES)
def test_meshes_are_read_scaled_and_placed(name, tmp_path):
    (tmp_path / name).write_bytes(FILES[name]())
    pose = np.array([[0, -1, 0, 1], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1.0]])
    faces = triangles(Shape("mesh", (0.001, -0.002, 0.001), pose, tmp_path / name))
    assert len(faces) == 12
    assert_allclose(faces.max(axis=(0, 1)), [1.2, 0.05, 0.2], atol=1e-6)


def test_a_collada_unit_applies_and_its_up_axis_does_not(tmp_path):
    text = exported("dae").replace(b"<up_axis>", b'<unit name="cm" meter="0.01"/><up_axis>')
    assert b"Y_UP" in text
    (tmp_path / "part.dae").write_bytes(text)
    assert_allclose(
        triangles(Shape("mesh", path=tmp_path / "part.dae")).max(axis=(0, 1)), [0.5, 1, 2]
    )


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("cut.stl", lambda: exported("stl")[:-30], "length does not match"),
        ("empty.stl", bytes, "no triangles"),
        ("pointer.obj", lambda: b"version https://git-lfs.github.com/spec/v1", "no triangles"),
        ("cut.dae", lambda: exported("dae")[:-30], "not a valid DAE"),
        ("part.step", bytes, "must be STL, OBJ or DAE"),
        ("millimetres.stl", lambda: exported("stl"), 'needs scale="0.001'),
    ],
)
def test_a_bad_mesh_is_named(name, content, message, tmp_path):
    (tmp_path / name).write_bytes(content())
    with pytest.raises(RobotError, match=f"{name}.*{message}"):
        link_triangles("link", [Shape("mesh", path=tmp_path / name)])


@pytest.mark.parametrize("shape", [Shape("sphere", (1.0,)), Shape("cylinder", (1.0, 2.0))])
def test_triangles_enclose_a_round_shape(shape):
    a, b, c = triangles(shape).transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    heights = (normals * a).sum(axis=1) / np.linalg.norm(normals, axis=1)
    assert 1 - 1e-12 <= heights.min() <= heights.max() < 1.005


def test_subdividing_keeps_the_area():
    patches = subdivide(BOX.triangles, 50.0)
    assert np.linalg.norm(patches - np.roll(patches, 1, axis=1), axis=2).max() <= 50
    assert trimesh.triangles.area(patches).sum() == pytest.approx(BOX.area)
