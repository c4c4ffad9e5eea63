import pytest

from pipc_ros.robot.packages import Packages


@pytest.fixture
def mesh(tmp_path):
    path = tmp_path / "share" / "arm" / "meshes" / "coude é.STL"
    path.parent.mkdir(parents=True)
    path.touch()
    return path


@pytest.mark.parametrize(
    "reference",
    [
        "package://arm/meshes/coude é.STL",
        "package://arm/meshes/coude%20%C3%A9.stl",
        "model://arm/meshes/coude é.STL",
        "file://{mesh}",
        "{mesh}",
        "meshes/coude é.STL",
        "..\\arm\\meshes\\coude é.STL",
    ],
)
def test_ways_to_name_a_mesh(reference, mesh):
    assert Packages(mesh.parents[1], ()).locate(reference.format(mesh=mesh)).samefile(mesh)


def test_where_packages_are_looked_for(mesh, tmp_path, monkeypatch):
    reference = f"package://arm/meshes/{mesh.name}"
    with pytest.raises(FileNotFoundError, match="add it to package_dirs"):
        Packages(None, ()).locate(reference)
    for folder in mesh.parents[1], mesh.parents[2]:
        assert Packages(None, [folder]).locate(reference) == mesh
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    assert Packages(None, ()).locate(reference) == mesh


def test_a_package_is_known_by_its_manifest(mesh):
    (mesh.parents[1] / "package.xml").write_text("<package><name>real_name</name></package>")
    assert Packages(mesh.parent, ()).locate(f"package://real_name/meshes/{mesh.name}") == mesh


def test_nothing_is_downloaded():
    with pytest.raises(FileNotFoundError, match="not a local file"):
        Packages(None, ()).locate("https://example.invalid/mesh.stl")
