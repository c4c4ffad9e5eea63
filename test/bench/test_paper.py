import dataclasses

import numpy as np
import pytest

from pipc_ros.bench.options import Options, grid
from pipc_ros.bench.paper import episodes, scaling
from pipc_ros.bench.paper.path_cost import path_cost
from pipc_ros.bench.paper.published import VARIANTS, published_rate
from pipc_ros.bench.paper.tables import paired_table
from pipc_ros.bench.statistics import group
from pipc_ros.sim.recording import Recording

CELL = {"robot": "planar", "reading": "literal", "q_x": 0.04, "obstacles": 10, "seed": 0}


def test_every_published_cell_has_the_papers_number_of_trials_on_the_same_seeds(tmp_path):
    trials = [t for t in episodes.trials(Options(tmp_path)) if t["reading"] != "short"]
    cells = group(trials, "robot", "q_x", "obstacles", "variant")
    assert len(cells) == 3 * 5 * 4 + 2 * 3 * 4
    for (robot, *_), cell in cells.items():
        count = 40 if robot == "planar" else 20
        assert [trial["seed"] for trial in cell] == list(range(100_000, 100_000 + count))
        successes = published_rate(cell[0]) * count
        assert successes == pytest.approx(round(successes))


@pytest.mark.parametrize(("robot", "variance"), [("planar", 0.01), ("wam", 0.005), ("pr2", 0.005)])
def test_the_plant_makes_the_noise_that_the_filters_assume(robot, variance):
    for variant in VARIANTS:
        scenario = episodes.scenario_of(CELL | {"robot": robot, "variant": variant})
        noise, config = scenario.noise, scenario.config
        expected = variance if variant.startswith("POMDP") else 0.0
        assert noise.position_variance == noise.velocity_variance == expected
        assert config["noise.measurement_variance"] == expected
        assert noise.process_density == config["noise.process_density"] == 0.04
        assert config["control.closed_loop"] == variant.endswith("CL")


def test_path_cost_is_the_sum_of_its_three_kinds_of_factor():
    scenario = episodes.scenario_of(CELL | {"variant": "MDP-CL"})
    times = 0.01 * np.arange(42)  # two intervals, and a little
    at_start, zeros = np.tile(scenario.start, (42, 1)), np.zeros((42, 2))
    standing = Recording(scenario, times, at_start, zeros, zeros, np.full(42, 5.0), [], zeros, [])
    goal_cost = 2 * 0.5 * (26.0**2 + 16.0**2)
    assert path_cost(standing) == pytest.approx(goal_cost)

    near = dataclasses.replace(standing, clearances=np.full(42, 0.9))
    checks = int(0.41 / (0.2 / 21))
    assert path_cost(near) == pytest.approx(goal_cost + checks * 0.5 * (0.1 / 0.02) ** 2)

    # A jump of 1 cm in position alone, against the GP's covariance worked out by hand.
    jumped = at_start.copy()
    jumped[30:, 0] -= 0.01
    h = 0.2
    from_u = [
        [h**5 / 20, h**4 / 8, h**3 / 6],
        [h**4 / 8, h**3 / 3, h**2 / 2],
        [h**3 / 6, h**2 / 2, h],
    ]
    from_x = [[h**3 / 3, h**2 / 2, 0], [h**2 / 2, h, 0], [0, 0, 0]]
    information = np.linalg.inv(10.0 * np.array(from_u) + 0.04 * np.array(from_x))[0, 0]
    extra = 0.5 * (information * 0.01**2 + 26.01**2 - 26.0**2)
    cost = path_cost(dataclasses.replace(standing, positions=jumped))
    assert cost == pytest.approx(goal_cost + extra)


def test_the_paired_test_counts_a_seed_once_however_many_cells_it_is_in():
    rows = [
        CELL | trial | {"outcome": "collision" if "OL" in trial["variant"] else "reached"}
        for trial in grid(obstacles=[10, 20], variant=VARIANTS, seed=range(3))
    ]
    (line,) = paired_table(rows).rows
    assert (line["pairs"], line["only closed"], line["only open"]) == (12, 12, 0)
    assert line["p"] == pytest.approx(2 / 2**3)
    assert paired_table([row for row in rows if "CL" in row["variant"]]).rows == []


def test_scaling_counts_factors_and_fits_a_power_law(tmp_path):
    figures = scaling.run_trial({"solver": "auto", "knots": 10}, Options(tmp_path))
    assert figures["factors"] == 1 + 9 * (3 + 11)
    rows = [{"factors": n, "replan_ms": 0.3 * n**1.5} for n in (10, 70, 1000)]
    assert scaling.slope(rows) == pytest.approx(1.5)
