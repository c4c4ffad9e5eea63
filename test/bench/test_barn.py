import pytest

from pipc_ros.bench import barn
from pipc_ros.bench.options import Options


def test_the_disc_has_the_radius_for_planner_and_judge_alike():
    robot = barn.disc(barn.RADIUS)
    assert robot.sphere_radii.tolist() == [0.3]
    assert 'radius="0.5"' not in robot.urdf


@pytest.mark.parametrize("sensor", ["map", "scan"])
def test_the_disc_crosses_one_of_the_tightest_worlds(test_data, tmp_path, sensor):
    options = Options(tmp_path, data=test_data)
    (trial,) = [t for t in barn.trials(options) if (t["sensor"], t["world"]) == (sensor, 250)]
    row = trial | barn.run_trial(trial, options)
    assert row["outcome"] == "reached"
    assert 0.0 < row["min_clearance"] < 0.076
    assert barn.report([row], options)[0].rows[0]["success"].successes == 1
