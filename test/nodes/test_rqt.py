import importlib.util
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from trajectory_msgs.msg import JointTrajectory
from visualization_msgs.msg import MarkerArray

from pipc_ros import Sphere
from pipc_ros.nodes.messages.fields import header
from pipc_ros.nodes.messages.markers import write_marker

pytestmark = pytest.mark.skipif(
    not importlib.util.find_spec("rqt_reconfigure"), reason="rqt_reconfigure is not installed"
)


def test_the_margins_slider_moves_the_horizon(rig, tmp_path):
    horizons = rig.record(JointTrajectory, f"{rig.prefix}/pipc/planned_horizon")
    ball = write_marker(Sphere(0.5, (5.0, 2.2, 0.0)), header(0), "ball", 0)
    rig.publisher(MarkerArray, f"{rig.prefix}/pipc/obstacles").publish(MarkerArray(markers=[ball]))
    rig.cruise((12.0, 2.0)).run_until(lambda: horizons and horizons[-1].points[-1].positions[0] > 6)

    def room():
        knots = np.array([point.positions for point in horizons[-1].points])
        return np.linalg.norm(knots - (5.0, 2.2), axis=1).min() - 1.0

    before, node = room(), rig.nodes["planner"]
    arguments = [node.get_fully_qualified_name(), "obstacles.margin", "1.2", tmp_path / "rqt.png"]
    rqt = subprocess.Popen(
        [sys.executable, Path(__file__).with_name("rqt_user.py"), *arguments],
        env=os.environ | {"QT_QPA_PLATFORM": "offscreen", "XDG_CONFIG_HOME": str(tmp_path)},
    )
    try:
        rig.until(lambda: time.sleep(0.01) or rqt.poll() is not None, patience=120.0)
    finally:
        rqt.kill()
    assert rqt.wait() == 0
    assert node.get_parameter("obstacles.margin").value == pytest.approx(1.2, abs=0.02)
    seen = len(horizons)
    rig.run_until(lambda: len(horizons) > seen + 1)
    assert room() > before + 0.2
