import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipc_ros.errors import SceneError
from pipc_ros.world import Box, Cone, Cylinder, Plane, Sphere, describe, load_scene

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)

PLACE = "0 0 0\n0 0 0 1\n0 0 0 0\n"
OLD = f"shelves\n* étagère 1\n2\nbox\n1 2 .3\n1e-1 0 0\n0 0 0 1\n1 1 1 1\nsphere\n2\n{PLACE}.\n"
NEW = f"""everything
* turned
1 0 0
0 0 0.70710678 0.70710678
1
cylinder
0.1 0.4
0.5 0 0
0 0 0 0
0 0 0 0
1
tip
0 0 1
0 0 0 1
* others
0 0 0
0 0 0 1
3
cone
0.2 0.5
{PLACE}plane
0 0 1 2
{PLACE}mesh
3 1
0 0 0
1 0 0
0 1 0
0 1 2
{PLACE}0
.
"""


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("scenes") / "my room.SCENE"

    def save(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return path

    return save


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (OLD, "utf-8"),
        (OLD.replace("\n", "\r\n"), "utf-16"),
        ("\n" + OLD.replace("\n", " \n\n").replace("1 2 .3", "1\t2\n.3"), "utf-8-sig"),
        (OLD.replace("shelves", "").replace("box", "Box").strip("\n").join(["\n", ""]), "utf-8"),
    ],
)
def test_the_old_format_as_people_save_it(saved, text, encoding):
    expected = Box((1, 2, 0.3), (0.1, 0, 0), id="étagère 1"), Sphere(2, id="étagère 1")
    assert load_scene(saved(text, encoding)).obstacles == expected


def test_the_new_format_places_shapes_in_their_object(saved):
    can, cone, plane, mesh = load_scene(saved(NEW))
    assert isinstance(can, Cylinder) and (can.radius, can.length, can.id) == (0.1, 0.4, "turned")
    np.testing.assert_allclose(can.position, (1, 0.5, 0), atol=1e-7)
    assert (cone, plane) == (Cone(0.2, 0.5, id="others"), Plane((0, 0, 1, 2), id="others"))
    assert mesh.triangles.tolist() == [[0, 1, 2]] and mesh.vertices[1].tolist() == [1, 0, 0]
    assert "new format\nobjects: 2, shapes: 4\n  'turned': 1 cylinder; x 0.9 to 1.1" in describe(
        saved(NEW)
    )
    assert not len(load_scene(saved("empty\n.")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file ends where the scene's name should be"),
        (OLD[:-2], "line 13: the file ends where '\\*' or the final '.' should be"),
        (OLD.replace("box", "bax"), "line 4: 'bax' is not a shape; did you mean 'box'"),
        (OLD.replace(".3", "0,3"), "line 5: expected a box's size, not '0,3'; write decimals"),
        (OLD.replace(".3", "-3"), "line 5: Box 'étagère 1': size must not be negative"),
        (OLD.replace("1e-1", "nan"), "line 6: expected a position"),
        (OLD.replace("\n2\nbox", "\n1\nbox"), "line 9: expected '\\* name'"),
        (OLD.replace("\n2\nbox", "\n1e9\nbox"), "line 3: 1,000,000,000 shapes are more than"),
        (OLD + OLD, "line 15: there is more after"),
        (NEW.replace("others", "turned"), "line 15: a second object is named 'turned'"),
        (NEW.replace("\n0 1 2", "\n0 1 3"), "line 34: Mesh 'others': triangle 0 names vertex 3"),
        (NEW.replace("3 1\n", "3 99999999\n"), "line 30: .* triangles are more than the limit"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_wrong_file_gets_its_line(saved, text, message):
    with pytest.raises(SceneError, match=f"my room.SCENE, .*{message}"):
        load_scene(saved(text))


triples = st.tuples(*[st.floats(0, 100)] * 3)


@seeded
@given(
    st.lists(st.tuples(triples, triples), max_size=4),
    st.booleans(),
    st.sampled_from([" ", "\n", " \t"]),
)
def test_boxes_come_back_as_written(saved, boxes, new, gap):
    text = "scene\n"
    for k, (size, position) in enumerate(boxes):
        numbers = gap.join(map(repr, (*size, *position, 0, 0, 0, 1, 0, 0, 0, 0)))
        text += f"* box {k}\n" + "0 0 0\n0 0 0 1\n" * new + f"1\nbox\n{numbers}\n" + "0\n" * new
    expected = [Box(size, position, id=f"box {k}") for k, (size, position) in enumerate(boxes)]
    assert list(load_scene(saved(text + ".\n"))) == expected


@seeded
@given(st.integers(0, len(NEW)), st.integers(0, 12), st.text("*.-e9 \nm", max_size=4))
def test_any_damage_gives_a_scene_or_one_line(saved, start, length, insert):
    try:
        assert "objects: " in describe(saved(NEW[:start] + insert + NEW[start + length :]))
    except SceneError as error:
        assert ".SCENE, line " in str(error) and "\n" not in str(error)


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("old_kallax", [Box] * 8),
        ("old_rotated_box", [Box]),
        ("new_single_box", [Box]),
        ("new_box_cylinder", [Box, Cylinder]),
    ],
)
def test_other_peoples_scenes(test_data, name, kinds):
    path = test_data / "scenes" / f"{name}.scene"
    assert [type(shape) for shape in load_scene(path)] == kinds
    assert f"{name[:3]} format" in describe(path)
