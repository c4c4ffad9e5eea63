"""How the work grows at ten times the usual horizon, spheres, obstacles and area of map."""

import dataclasses
import functools
import math
import time
from collections.abc import Callable

import numpy as np

from pipc_ros.bench.agents import InsistentAgent
from pipc_ros.bench.options import Options
from pipc_ros.bench.room import crossing
from pipc_ros.bench.speed.figure import Figure
from pipc_ros.errors import PipcError
from pipc_ros.parameters import Config
from pipc_ros.planning.route import Router
from pipc_ros.robot import Robot
from pipc_ros.sim import Crowd, Markers, Noise, Physics, Scenario, load_scenario, run_episode
from pipc_ros.sim.solids import pose_of
from pipc_ros.world import Box, OccupancyGrid, Scene, World

TIMES = 10

_CELL, _USUAL_SIDE = 0.05, 30.0  # m
_PILLARS_PER_AREA = 0.04  # 1/m²; each is a square metre


def measure(options: Options) -> list[Figure]:
    """Time each work at both sizes in turn, once for each seed."""
    demo = load_scenario("wam").with_parameters(overrides=options.overrides)
    arm = dataclasses.replace(demo, sensors=[Markers()], physics=Physics(engine="ideal"))
    longer = {"horizon.duration": TIMES * arm.config["horizon.duration"]}
    planar = Config.bundled("planar").replace(options.overrides)
    few, many = (
        dataclasses.replace(crossing(planar, Crowd(count), Markers(), Noise()), time_limit=3.0)
        for count in (5, 5 * TIMES)
    )
    works = {
        "WAM's mean cycle, horizon": (arm, arm.with_parameters(overrides=longer)),
        "WAM's mean cycle, spheres": (arm, dataclasses.replace(arm, robot=crowded(arm.robot))),
        "WAM's mean cycle, boxes": (arm, dataclasses.replace(arm, scene=sliced(arm.scene))),
        "disc's mean cycle, movers in view": (few, many),
    }
    figures = [_compare(name, _mean_cycle, *sizes, options) for name, sizes in works.items()]
    cross = functools.partial(_map_to_route, few.robot, planar["obstacles.margin"])
    sides = _USUAL_SIDE, _USUAL_SIDE * math.sqrt(TIMES)
    return [*figures, _compare("map to a route across it, area", cross, *sides, options)]


def crowded(robot: Robot) -> Robot:
    """Return the robot with each sphere replaced by ten that nearly fill it."""
    rng, covers = np.random.default_rng(0), {}
    for link, cover in robot.covers.items():
        spheres = cover.spheres.repeat(TIMES, axis=0)
        aside = rng.normal(size=(len(spheres), 3))
        spheres[:, :3] += 0.05 * spheres[:, 3:] * aside / np.linalg.norm(aside, axis=1)[:, None]
        spheres[:, 3] *= 0.95
        covers[link] = dataclasses.replace(cover, spheres=spheres)
    return dataclasses.replace(robot, covers=covers)


def sliced(scene: Scene) -> Scene:
    """Return the same solid, with each box cut in ten across its longest side."""
    slices = []
    for box in scene:
        assert isinstance(box, Box)
        size, axis = np.array(box.size), int(np.argmax(box.size))
        size[axis] /= TIMES
        stride = size[axis] * pose_of(box)[:3, axis]
        for k in range(TIMES):
            centre = box.position + (k - (TIMES - 1) / 2) * stride
            slices.append(Box(size.tolist(), centre, box.orientation, f"{box.id} {k}"))
    return Scene(slices)


def _compare(
    name: str, work: Callable[..., float], usual: object, larger: object, options: Options
) -> Figure:
    seconds = [(work(usual, seed), work(larger, seed)) for seed in options.seeds(5, 1)]
    before, after = np.transpose(seconds)
    note = f"{np.median(after) / np.median(before):.1f} times the time"
    figure = Figure.of(f"{name} × {TIMES}", "ms", after, note)
    return figure.beside("the usual size", before).against(times=TIMES)


def _mean_cycle(scenario: Scenario, seed: int) -> float:
    agent = InsistentAgent(scenario.robot, scenario.config, seed)  # A square may be on the goal.
    run_episode(scenario, seed, agent)
    return float(np.mean(agent.cycle_times))


def _map_to_route(robot: Robot, margin: float, side: float, seed: int) -> float:
    """Return the CPU seconds from a map of pillars to a route between its opposite corners."""
    rng, cells, metre = np.random.default_rng(seed), round(side / _CELL), round(1.0 / _CELL)
    occupied = np.zeros((cells, cells), dtype=bool)
    for row, column in rng.integers(cells, size=(round(_PILLARS_PER_AREA * side**2), 2)):
        occupied[row : row + metre, column : column + metre] = True
    occupied[: 4 * metre, : 4 * metre] = occupied[-4 * metre :, -4 * metre :] = False
    router, world = Router(robot, seed), World()
    router.compile()

    began = time.thread_time()
    world.observe(0.0, Scene([OccupancyGrid(occupied, _CELL, static=True)]))
    ends, field = np.array([[2.0, 2.0], [side - 2.0, side - 2.0]]), world.field(0.0)
    while router.update(ends[0], ends[1], field, 0, margin) is None:
        if router.failure:
            raise PipcError(f"the map of seed {seed} cannot be crossed: {router.failure}")
    return time.thread_time() - began
