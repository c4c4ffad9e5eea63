from dataclasses import replace

import numpy as np
import pytest

from pipc_ros.sim import Arrival, Markers, Noise, Physics, load_scenario, run_episode


@pytest.mark.parametrize("estimated", [True, False])
def test_the_wam_settles_with_an_unmodelled_payload_and_friction(estimated):
    demo = load_scenario("wam")
    scenario = replace(
        demo,
        config=demo.config.replace({} if estimated else {"noise.disturbance_density": 0}),
        physics=Physics(payload=1.0, friction=0.02),
        sensors=[Markers()],
        noise=Noise(),
        arrival=Arrival(1e-9, 1e-9),
        time_limit=7.0,
    )
    result = run_episode(scenario, record=True)
    error = np.abs(result.recording.positions[-400:] - demo.goals[0]).max()
    if estimated:
        assert result.outcome == "timeout"
        assert error < 0.01
    else:
        assert error > 0.1
