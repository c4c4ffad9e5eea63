import base64
import dataclasses
import io
from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image

from pipc_ros import Box, OccupancyGrid, Robot, Scene, Sphere
from pipc_ros.sim import KnownMap, Mover, Physics, Scenario, run_episode
from pipc_ros.sim.pictures import palette
from pipc_ros.sim.pictures.animation import write_animation
from pipc_ros.sim.pictures.report import write_report
from pipc_ros.sim.pictures.stage import Stage
from pipc_ros.sim.recording import Plan

MARKUP = "</title></pre><script>alert('$\\frac$')</script>"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def pixels_of(image, colour):
    """Return the (row, column) of the pixels that have a colour's hue, however they are lit."""
    rgb = np.asarray(image.convert("RGB"), float) + 1
    hue = np.array(to_rgb(colour)) / sum(to_rgb(colour))
    return np.argwhere(np.abs(rgb / rgb.sum(axis=2, keepdims=True) - hue).max(axis=2) < 0.03)


@pytest.fixture(scope="module")
def crash(disc, homing):
    """A disc runs into a crate. Every name in the files is markup."""
    joint = MARKUP.replace("<", "&lt;").replace(">", "&gt;")
    robot = Robot.from_xml(disc.urdf.replace('name="x"', f'name="{joint}"'))
    scene = Scene(
        [Box((1, 1, 1), (5, 0, 0), id=MARKUP), OccupancyGrid(np.eye(4) > 0, 0.5, (0, 1, 0))]
    )
    scenario = Scenario(robot, [0, 0], [[6, 0]], scene, sensors=[KnownMap()], name=MARKUP)
    scenario = dataclasses.replace(scenario, physics=Physics("ideal"))
    result = run_episode(scenario, agent=homing(8.0), record=True)
    covariances = np.tile(np.diag([0.25, 0.04]), (2, 1, 1))
    result.recording.plans.append(
        Plan(np.array([0, 1]), np.array([[0, 0], [3, -1]]), covariances, 0.004)
    )
    return result


def test_the_page_stands_alone_and_names_stay_text(crash, tmp_path):
    write_report(crash, tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert "script" not in page.tags
    assert f"base_link touched {MARKUP}" in page.text
    assert page.text.count(MARKUP) == 5  # title, heading, reason, key and joints
    for words in ("Scene", "Clearance", "horizons", "Controls", "Solve times", "4.0 ms"):
        assert words in page.text
    assert len(page.links) == 6
    assert all(link.startswith("data:image/") for link in page.links)
    scene = Image.open(io.BytesIO(base64.b64decode(page.links[0].split(",")[1])))
    for colour in (palette.ROBOT, palette.PATH, palette.GOAL):
        assert len(pixels_of(scene, colour)) > 50


def test_uncertainty_is_drawn_at_two_standard_deviations(crash):
    stage = Stage(crash.recording, Figure().subplots())
    stage.show(0)
    outline = stage._bands.get_paths()[1].vertices
    np.testing.assert_allclose([outline.min(0), outline.max(0)], [(2, -1.4), (4, -0.6)], atol=1e-5)


def test_the_animation_shows_the_disc_move_in_real_time(crash, tmp_path):
    write_animation(crash, tmp_path / "run.gif")
    columns, durations = [], []
    with Image.open(tmp_path / "run.gif") as gif:
        for frame in range(gif.n_frames):
            gif.seek(frame)
            columns.append(np.median(pixels_of(gif, palette.ROBOT)[:, 1]))
            durations.append(gif.info["duration"])
    assert columns == sorted(columns)
    assert columns[-1] - columns[0] > 200
    assert sum(durations[:-1]) == pytest.approx(1000 * crash.time, abs=50)


def test_an_arm_is_drawn_even_with_no_scene_and_no_motion(wam, tmp_path):
    ball = Mover(Sphere(0.2, (0.5, 0, 0.8)), (1, 0, 0))
    result = run_episode(Scenario(wam, np.zeros(7), [np.zeros(7)], movers=[ball]), record=True)
    write_report(result, tmp_path / "report.html")
    write_animation(result, tmp_path / "run.gif")
    assert "reached" in Page(tmp_path / "report.html").text
    with Image.open(tmp_path / "run.gif") as gif:
        assert len(pixels_of(gif, palette.ROBOT)) > 3000
        assert len(pixels_of(gif, palette.MOVING)) > 1000
