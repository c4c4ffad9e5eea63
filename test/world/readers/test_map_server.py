import io
import re
import unicodedata

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image

from pipc_ros.errors import SceneError
from pipc_ros.world import Scene, describe, load_map
from pipc_ros.world.readers.map_server import read_map

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=80)

GREYS = np.array([[0, 89, 90, 128], [205, 206, 254, 255]], np.uint8)
TRINARY = [[-1, 0, 0, 0], [100, 100, -1, -1]]
KEYS = {
    "image": "map.png",
    "resolution": "0.5",
    "origin": "[1, 2, 0]",
    "negate": "0",
    "occupied_thresh": "0.65",
    "free_thresh": "0.196",
}


def encoded(pixels, kind="PNG"):
    image = pixels if isinstance(pixels, Image.Image) else Image.fromarray(pixels)
    image.save(buffer := io.BytesIO(), kind)
    return buffer.getvalue()


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("étage 2")

    def save(content=None, name="map.png", encoding="utf-8", newline="\n", **changes):
        (folder / name).write_bytes(encoded(GREYS) if content is None else content)
        lines = [
            f"{key}: {value}" for key, value in {**KEYS, **changes}.items() if value is not None
        ]
        (folder / "map.YAML").write_bytes(newline.join(lines).encode(encoding))
        return folder / "map.YAML"

    return save


@pytest.mark.parametrize(
    ("changes", "values"),
    [
        ({}, TRINARY),
        ({"negate": "true"}, [[100, 100, 100, 100], [0, -1, -1, -1]]),
        ({"mode": "Scale"}, [[0, 0, 0, 0], [100, 100, 99, 67]]),
        ({"mode": "raw", "negate": 1}, [[-1, -1, -1, -1], [0, 89, 90, -1]]),
        ({"occupied_thresh": 1, "free_thresh": 0}, [[-1, -1, -1, 0], [100, -1, -1, -1]]),
    ],
)
def test_modes_and_thresholds_with_the_bottom_row_first(saved, changes, values):
    assert read_map(saved(**changes)).values.tolist() == values


@pytest.mark.parametrize(
    "content",
    [
        encoded(GREYS, "PPM"),
        encoded(GREYS, "BMP"),
        encoded(np.dstack([GREYS] * 3)),
        encoded(np.dstack([GREYS] * 3 + [np.full_like(GREYS, 255)])),
        encoded(GREYS.astype(np.uint16) * 257),
        encoded(Image.fromarray(GREYS).convert("P")),
        b"P2\r\n# by hand\r\n4 2\r\n255\r\n0 89 90 128\r\n205 206 254 255\r\n",
        b"P5 4 2 65535\n" + (GREYS.astype(int) * 257).astype(">u2").tobytes(),
    ],
    ids=["pgm", "bmp", "rgb", "rgba", "16 bit", "palette", "ascii pgm", "16 bit pgm"],
)
def test_every_kind_of_image_gives_the_same_map(saved, content):
    assert read_map(saved(content)).values.tolist() == TRINARY


def test_transparent_pixels_are_unknown(saved):
    pixels = np.array([[(0, 255), (0, 254), (255, 0), (255, 255)]], np.uint8)
    assert read_map(saved(encoded(pixels))).values.tolist() == [[100, -1, -1, 0]]


def test_the_origin_turns_the_map_about_its_corner(saved):
    grid = load_map(saved(origin=f"[1, 2, {np.pi / 2}]"))
    distances, gradients = Scene([grid]).distance([(0.25, 2.5, 0), (0.8, 2.5, 0)])
    np.testing.assert_allclose(distances, [-0.25, 0.3], atol=1e-6)
    np.testing.assert_allclose(gradients[1], (1, 0, 0), atol=1e-6)
    assert grid.static and load_map(saved(), unknown_is_obstacle=True).blocked.sum() == 5


@pytest.mark.parametrize(
    "changes",
    [
        {"encoding": "utf-16", "newline": "\r\n"},
        {"encoding": "utf-8-sig", "resolution": "5e-1", "free_thresh": "'0.196'", "negate": "0.0"},
        {"name": "büro 1.PNG", "image": unicodedata.normalize("NFD", "büro 1.PNG")},
        {"image": ".\\map.png", "creator": "some tool"},
    ],
)
def test_as_people_save_them(saved, changes):
    file = read_map(saved(**changes))
    assert (file.values.tolist(), file.resolution, file.origin) == (TRINARY, 0.5, (1, 2, 0))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"resolution": None}, "resolution is missing"),
        ({"resolution": None, "resoluton": 1}, "did you mean 'resolution'"),
        ({"resolution": 0}, "resolution must be finite and positive"),
        ({"resolution": "0,05"}, "resolution must be a number, not '0,05'"),
        ({"origin": "[1, 2]"}, "origin .* must be 3"),
        ({"origin": "[1, 2, -nan]"}, "origin .* must be 3 finite"),
        ({"occupied_thresh": 65}, "within 0 to 1"),
        ({"free_thresh": 0.9}, "must rise"),
        ({"negate": "maybe"}, "negate must be 0 or 1"),
        ({"mode": "binary"}, "trinary, scale or raw"),
        ({"image": "absent.pgm"}, "absent.pgm: No such file"),
        ({"content": b"not an image"}, "is not a PGM"),
        ({"content": b"P5 40 40 255\n123"}, "damaged"),
        ({"content": b"P5 9000 9000 255\n"}, "limit"),
        ({"content": b"P5 900000 900000 255\n"}, "limit"),
    ],
)
def test_a_wrong_file_gets_one_line(saved, changes, message):
    with pytest.raises(SceneError, match=rf"^.*map\.YAML: .*{message}.*\Z"):
        load_map(saved(**changes))


@seeded
@given(arrays(np.uint8, st.tuples(st.integers(1, 6), st.integers(1, 6))), st.booleans())
def test_any_image_is_thresholded(saved, pixels, negate):
    grid = load_map(saved(encoded(pixels, "PPM"), negate=int(negate)))
    darkness = (pixels if negate else 255 - pixels)[::-1] / 255
    assert (grid.occupied == (darkness > 0.65)).all()
    assert (grid.unknown == ((darkness > 0.196) & (darkness < 0.65))).all()


@seeded
@given(
    st.sampled_from(["PNG", "PPM", "BMP", "TIFF"]),
    st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), max_size=2),
    st.dictionaries(
        st.sampled_from([*KEYS, "mode"]), st.text("01.-e[], {}:~an", max_size=8), max_size=1
    ),
)
def test_any_damage_gives_a_map_or_one_line(saved, kind, flips, changes):
    content = bytearray(encoded(GREYS, kind))
    for place, byte in flips:
        content[place % len(content)] = byte
    try:
        assert read_map(saved(bytes(content), **changes)).values.size
    except SceneError as error:
        assert "map.YAML" in str(error) and "\n" not in str(error)


def test_other_peoples_maps_have_the_counts_in_their_readme(test_data):
    table = [line.split("|") for line in (test_data / "maps/README.md").read_text().splitlines()]
    maps = [row for row in table if len(row) == 12 and " x " in row[2]]
    assert len(maps) >= 7
    for _, name, size, *_, free, occupied, between, _, _ in maps:
        text = describe(next((test_data / "maps" / name.strip()).glob("*.yaml")))
        counts = {
            kind: int(n) for n, kind in re.findall(r"(\d+) (free|occupied|unknown|graded)", text)
        }
        found = counts["free"], counts["occupied"], counts["unknown"] + counts.get("graded", 0)
        assert size.strip() in text and found == (int(free), int(occupied), int(between))
    worlds = [row for row in table if len(row) == 6 and row[1].strip().isdigit()]
    assert len(worlds) == 30
    for _, number, cylinders, *_ in worlds:
        grid = load_map(test_data / f"maps/barn/world_{int(number):03}.yaml")
        assert grid.occupied.sum() == int(cylinders)
