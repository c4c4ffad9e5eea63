"""The bundled disc, of radius 0.5 m, drives from far corner to far corner of real buildings."""

import numpy as np
import pytest

from pipc_ros.parameters import Config
from pipc_ros.sim import Arrival, KnownMap, Physics, Scenario, run_episode
from pipc_ros.world import Scene, load_map


@pytest.mark.parametrize(
    ("file", "start", "goal"),
    [
        ("nav2_depot/depot.yaml", (1.0, 0.95), (29.4, 14.45)),
        ("fetch_office_png/3_1_16_localization.yaml", (6.2, 32.2), (37.2, 3.2)),
        ("stata_basement/stata_basement.yaml", (-24.7, 35.7), (59.65, -2.2)),
    ],
)
def test_the_disc_crosses(test_data, disc, file, start, goal):
    building = load_map(test_data / "maps" / file, unknown_is_obstacle=True)
    scenario = Scenario(
        disc,
        np.array(start),
        [np.array(goal)],
        Scene([building]),
        Config.bundled("planar"),
        sensors=[KnownMap()],
        physics=Physics("ideal"),
        arrival=Arrival(0.1, 0.3),
        time_limit=90.0,
        control_period=0.025,
    )
    result = run_episode(scenario)
    assert result.reached, result.summary()
    assert result.min_clearance > 0.05
