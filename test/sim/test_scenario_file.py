import copy
import math
import random
import re
from pathlib import Path

import numpy as np
import pytest
import trimesh
import yaml

from pipc_ros import Box, Config, Cylinder, PipcError, Sphere
from pipc_ros._paths import bundled
from pipc_ros.sim import (
    Arrival,
    Crowd,
    GridWindow,
    KnownMap,
    LaserScan,
    Markers,
    Noise,
    Physics,
    PoseGoal,
    Simulation,
    load_scenario,
)
from pipc_ros.sim.description import describe_scenario

DOCS = Path(__file__).parents[2] / "docs"
LEAST = {"pipc_scenario": 1, "robot": "planar", "start": [0, 0], "goals": [[3, 1]]}
FULL = """\
pipc_scenario: 1
robot: planar
parameters: [paper_planar, {obstacles: {std: 3e-2}, horizon.duration: 3}]
scene:
  - {id: café, box: [1, 2, 3], position: [4, 5], yaw: 0.5}
  - {id: 7, sphere: {radius: 0.25}, position: [-2, 1, 0.1], orientation: [0, 0, 0, 1]}
  - {cylinder: {radius: 0.1, length: 1}, position: [0, -3], rpy: [0, 0, 1]}
moving:
  - crowd: {count: 3, lower: [-9, -9], upper: [9, 9], speed: 1}
  - {id: cart, box: [1, 1, 1], position: [5, 0], velocity: [-0.5, 0]}
  - sphere: {radius: 0.3}
    position: [0, 4]
    waypoints: [{time: 1, position: [1, 4]}, {time: 2.5, position: [0, 4]}]
    repeat: true
sensors: [markers, {grid: {size: 4, resolution: 0.2}}, {scan: {beams: 90, sees: moving}}]
start: {y: 0.5, x: -1}
goals:
  - [3, 1]
  - {x: 0, y: 2}
  - {position: [1, 1]}
  - {position: [2, 1, 0], yaw: 0, position_tolerance: 0.1, orientation_tolerance: [1, 1, 4]}
arrival: {distance: 0.2, speed: any}
noise: {process_density: 0.07, position_variance: 1e-4, velocity_variance: unmeasured}
physics: {engine: mujoco, command: velocity, payload: 2, friction: 0.01}
time_limit: 12
control_period: 0.01
"""


@pytest.fixture
def load(tmp_path):
    def load(content=LEAST, **changes):
        if isinstance(content, dict):
            content = yaml.safe_dump(content | changes)
        path = tmp_path / "my scène.YAML"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_scenario(path)

    return load


def test_every_key_is_read(load):
    scenario = load(FULL)
    crate, ball, post = scenario.scene
    assert (type(crate), crate.id, crate.size, crate.position) == (
        Box,
        "café",
        (1, 2, 3),
        (4, 5, 0),
    )
    np.testing.assert_allclose(crate.orientation, (0, 0, math.sin(0.25), math.cos(0.25)))
    assert ball == Sphere(0.25, (-2, 1, 0.1), id="7")
    assert (type(post), post.radius, post.length) == (Cylinder, 0.1, 1)
    crowd, cart, pacer = scenario.movers
    assert crowd == Crowd(3, (-9, -9), (9, 9), speed=1)
    assert cart.velocity == (-0.5, 0, 0)
    assert (pacer.waypoints, pacer.repeat) == ([(1, 1, 4, 0), (2.5, 0, 4, 0)], True)
    assert scenario.sensors == [Markers(), GridWindow(4, 0.2), LaserScan(beams=90, sees="moving")]
    assert np.array([scenario.start, *scenario.goals[:2]]).tolist() == [[-1, 0.5], [3, 1], [0, 2]]
    assert scenario.goals[2:] == (
        PoseGoal((1, 1, 0)),
        PoseGoal((2, 1, 0), (0, 0, 0, 1), 0.1, (1, 1, 4)),
    )
    assert scenario.arrival == Arrival(0.2, math.inf)
    assert scenario.noise == Noise(0.07, 1e-4, None)
    assert scenario.physics == Physics("mujoco", "velocity", 2, 0.01)
    assert (scenario.time_limit, scenario.control_period, scenario.name) == (12, 0.01, "my scène")
    changes = {"obstacles.std": 0.03, "horizon.duration": 3}
    assert scenario.config == Config.bundled("paper_planar").replace(changes)


def test_the_manuals_examples_load(load):
    first, *sections = re.findall(
        r"```yaml\n(.*?)```", (DOCS / "scenarios.md").read_text("utf-8"), re.S
    )
    assert len(load(first).scene) == 17
    moving, sensors = (next(s for s in sections if s.startswith(k)) for k in ("moving", "sensors"))
    assert len(load(**yaml.safe_load(moving)).movers) == 2
    assert len(load(first + sensors).sensors) == 2
    assert load_scenario(DOCS / "images/wam.yaml").movers


def test_four_keys_are_enough(load):
    scenario = load()
    assert scenario.config == Config.bundled("planar")
    assert scenario.arrival.distance == 2 * scenario.config["goal.tolerance"]
    assert (scenario.sensors, scenario.noise) == ([Markers()], Noise())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(load, encoding):
    saved = FULL.replace("\n", "\r\n").encode(encoding)
    assert describe_scenario(load(saved)) == describe_scenario(load(FULL))


def test_a_scene_is_put_in_the_frame_of_the_robot(load, tmp_path):
    (tmp_path / "sub folder").mkdir()
    trimesh.creation.box((1000, 1000, 1000)).export(tmp_path / "sub folder/cube.STL", "stl")
    cube = {"mesh": {"file": "cube.STL", "scale": 0.001}, "position": [1, 5]}
    room = yaml.safe_dump({"pipc_scene": 1, "obstacles": [cube]})
    (tmp_path / "sub folder/room.yaml").write_text(room)
    pose = {"position": [1, 2], "yaw": math.pi / 2}
    scene = load(scene={"include": "sub folder\\room.yaml", "robot_pose": pose}).scene
    assert scene.distance([(0, 0, 0), (3, 1, 0)])[0] == pytest.approx([2.5, 0.5])


def test_a_map_is_reported_whole_and_its_unknown_cells_can_be_solid(load, tmp_path):
    (tmp_path / "m.pgm").write_bytes(b"P5 3 1 255\n" + bytes([254, 205, 0]))
    thresholds = {"negate": 0, "occupied_thresh": 0.65, "free_thresh": 0.196}
    floor = {"image": "m.pgm", "resolution": 1, "origin": [0, 5, 0], **thresholds}
    (tmp_path / "m.yaml").write_text(yaml.safe_dump(floor))
    plain = load(scene="m.yaml")
    strict = load(scene={"include": "m.yaml", "unknown_is_obstacle": True})
    assert KnownMap() in plain.sensors
    assert [s.scene.obstacles[0].blocked.sum() for s in (plain, strict)] == [1, 2]


def test_a_users_robot_without_inertias_runs_on_the_ideal_plant(load, tmp_path):
    (tmp_path / "arm.urdf").write_text("""<robot name="arm"><link name="base"/>
      <link name="bar"><collision><origin xyz="0.5 0 0"/>
        <geometry><sphere radius="0.1"/></geometry></collision></link>
      <joint name="turn" type="continuous"><parent link="base"/><child link="bar"/>
        <axis xyz="0 0 1"/></joint></robot>""")
    task = {"start": [0], "goals": [[1]], "scene": {"sphere": {"radius": 0.1}, "position": [2, 0]}}
    assert load(robot="arm.urdf", **task).physics.engine == "ideal"
    with pytest.raises(PipcError, match="physics: MuJoCo needs the robot's inertias"):
        load(robot="arm.urdf", physics={"engine": "mujoco"}, **task)

    rod = {"id": "rod", "sphere": {"radius": 0.1}, "position": [1.5, 0, 0]}
    carrying = Simulation(load(robot={"urdf": "arm.urdf", "attached": [rod]}, **task))
    assert carrying.result().min_clearance == pytest.approx(0.3)


def test_so_does_one_whose_effort_limits_cannot_hold_it_up(load, tmp_path, demos):
    weak = re.sub(r'effort="[^"]*"', 'effort="1"', demos["wam"].robot.urdf)
    (tmp_path / "weak.urdf").write_text(weak, encoding="utf-8")
    task = {"robot": "weak.urdf", "start": demos["wam"].start.tolist(), "goals": [[0] * 7]}
    assert load(**task).physics.engine == "ideal"
    with pytest.raises(PipcError, match="shoulder_pitch_joint, limited to 1;"):
        load(**task, physics={"engine": "mujoco"})


def test_joints_outside_the_group_can_be_held_elsewhere(load, demos):
    q = demos["pr2"].start.tolist()
    robot = load(robot={"urdf": "pr2", "held": {"torso_lift_joint": 0.3}}, start=q, goals=[q]).robot
    rise = robot.tip_pose(q) - demos["pr2"].robot.tip_pose(q)
    assert rise[2, 3] == pytest.approx(0.3 - 0.16825)


BALL = {"sphere": {"radius": 0.2}, "position": [5, 5]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pipc_scenario": 2}, "pipc_scenario: format 2 is unknown; this release reads 1"),
        ({"senors": []}, "unknown key 'senors'; did you mean 'sensors'?"),
        ({"robot": "wan"}, "robot: 'wan' is not planar, wam, pr2 or a file's name; did you mean"),
        ({"robot": "gone.urdf"}, "gone.urdf: No such file"),
        ({"start": [0]}, "start: expected 2 numbers (x, y), not 1"),
        ({"start": ["0 0"]}, "start[0]: expected a number, not the text '0 0'"),
        ({"start": [0, math.nan]}, "start[1]: expected a number, not nan"),
        ({"start": {"x": 0}}, "start: 'y' is missing"),
        ({"goals": [3, 1]}, "goals: expected a list of goals"),
        ({"goals": []}, "goals: there must be at least one goal"),
        ({"goals": [[0, 2e4]]}, "goals[0]: "),
        ({"goals": [{"rpy": [0, 0, 0]}]}, "goals[0]: 'position' is missing"),
        ({"goals": [{"position": [1, 1], "orientation_tolerance": 1}]}, "needs an orientation"),
        ({"scene": "labb"}, "did you mean 'lab'?"),
        ({"scene": {"include": "lab", "unknown_is_obstacle": True}}, "is for a map"),
        ({"scene": [{"box": [1, -1, 1]}]}, "scene[0].box[1]: must be above zero, not -1"),
        ({"scene": [BALL | {"box": [1, 1, 1]}]}, "scene[0]: a shape needs exactly one of"),
        ({"scene": [BALL | {"yaw": 1, "rpy": [0, 0, 1]}]}, "give only one of rpy and yaw"),
        ({"scene": [BALL | {"orientation": [0, 0, 1, 90]}]}, "has norm 1, not 90"),
        ({"moving": [BALL]}, "moving[0]: a moving shape needs either velocity or waypoints"),
        ({"moving": [BALL | {"waypoints": []}]}, "at least one waypoint"),
        ({"moving": [BALL | {"waypoints": [{"time": 0, "position": [1, 1]}]}]}, "must be later"),
        (
            {"moving": [BALL | {"waypoints": [{"time": 1, "position": [1, 1]}], "repeat": True}]},
            "end at the shape's position",
        ),
        ({"moving": [BALL | {"id": "a", "velocity": [0, 1]}] * 2}, "'a' is used more than once"),
        ({"moving": [{"crowd": {"count": 1e5, "lower": [0, 0], "upper": [9, 9]}}]}, "and 1000"),
        ({"sensors": ["distance_field"]}, "sensors: the distance_field sensor is for an arm"),
        ({"sensors": ["map"]}, "needs one map in the scene, not 0"),
        ({"sensors": [{"grid": {"size": 1000}}]}, "more than the limit of 8,000,000"),
        ({"sensors": [{"grid": {"beams": 9}}]}, "sensors[0].grid: unknown key 'beams'"),
        ({"noise": {"process_density": "0,07"}}, "expected a number, not the text '0,07'"),
        ({"physics": {"engine": "ideal", "payload": 1}}, "the ideal plant has no payload"),
        ({"parameters": {"obstacles.margn": 1}}, "did you mean 'obstacles.margin'?"),
        ({"parameters": [{"obstacles.margin": 1}, "planar"]}, "it must come first"),
        ({"time_limit": True}, "time_limit: expected a number, not True"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_place(load, changes, message):
    with pytest.raises(PipcError) as caught:
        load(**changes)
    assert str(caught.value).count("my scène.YAML") == 1
    assert message in str(caught.value)


def test_other_files_and_names_are_not_scenarios():
    with pytest.raises(PipcError, match="'pipc_scenario: 1' is missing"):
        load_scenario(bundled("config", "wam.yaml"))
    with pytest.raises(PipcError, match="did you mean 'planar'"):
        load_scenario("planer")


def slots(tree):
    for key in list(tree) if isinstance(tree, dict) else range(len(tree)):
        yield tree, key
        if isinstance(tree[key], dict | list):
            yield from slots(tree[key])


def test_any_damaged_file_runs_or_is_refused_in_one_line(load, disc, monkeypatch):
    monkeypatch.setattr("pipc_ros.sim.scenario_file.read_robot", lambda entry: disc)  # for speed
    junk = [None, True, 0, -1, 1e-300, 1e6, 10**400, math.inf, math.nan, "", "a\nb", "x.yaml"]
    junk += ["\0", [], {}, [[]], [0, 0], {1: 2}, {"a\nb": None}, b"bytes"]
    rng, original, refused = random.Random(0), yaml.safe_load(FULL.replace("e-", ".0e-")), 0
    for _ in range(250):
        document = copy.deepcopy(original)
        parent, key = rng.choice(list(slots(document)))
        if rng.random() < 0.15:
            del parent[key]
        else:
            parent[key] = rng.choice(junk)
        try:
            scenario = load(document)
        except PipcError as error:
            assert "my scène.YAML" in str(error)
            assert "\n" not in str(error)
            refused += 1
        else:
            simulation = Simulation(scenario)
            simulation.sense()
            simulation.advance(0.01)
            assert np.isfinite(simulation.traffic.positions).all()
    assert 125 < refused < 240


def test_numbers_come_back_as_they_were_written(load):
    rng = np.random.default_rng(0)
    sizes, places = 10 ** rng.uniform(-5, 3, (50, 3)), rng.normal(0, 100, (50, 3))
    boxes = [
        {"box": s, "position": p} for s, p in zip(sizes.tolist(), places.tolist(), strict=True)
    ]
    assert list(load(scene=boxes).scene) == list(map(Box, sizes, places))
