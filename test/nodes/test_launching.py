"""``colcon build`` and ``ros2 launch``, wherever a ROS 2 with both is sourced."""

import contextlib
import shutil
import signal
import subprocess
from pathlib import Path

import psutil
import pytest

from pipc_ros._paths import bundled
from pipc_ros.errors import PipcError

pytest.importorskip("launch_ros", reason="launch_ros is not installed; source a full ROS 2")
pytestmark = pytest.mark.skipif(
    not (shutil.which("colcon") and shutil.which("ros2")), reason="colcon or ros2 is not installed"
)


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workspace")
    source = Path(__file__).resolve().parents[2]
    subprocess.run(["colcon", "build", "--paths", source], cwd=folder, check=True)
    return folder


@pytest.fixture
def launch(ros, workspace):
    started = []

    def start(*arguments):
        script = 'source install/setup.bash && exec ros2 launch pipc_ros "$@"'
        process = psutil.Popen(
            ["env", "--default-signal=INT", "bash", "-c", script, "bash", *arguments],
            cwd=workspace,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        with contextlib.suppress(psutil.NoSuchProcess):
            for each in (*process.children(recursive=True), process):
                each.kill()
        process.wait()


@pytest.mark.parametrize("robot", ["planar", "wam", "pr2"])
@pytest.mark.parametrize("sim", ["mujoco", "gazebo"])
def test_each_demo_reaches_its_goal(launch, robot, sim, request):
    if sim == "gazebo":
        request.getfixturevalue("gazebo_installed")
    process = launch(f"{robot}_sim.launch.py", f"sim:={sim}", "stay:=false")
    output, _ = process.communicate(timeout=600)
    assert "reached after" in output, output
    assert ("GZ_PARTITION" in output) == (sim == "gazebo")
    assert output.count("process has finished cleanly") == 3, output


def test_your_own_robot_in_a_namespace_and_ctrl_c(launch, watcher):
    watcher.watch_status("/left")
    process = launch(
        "pipc.launch.py",
        f"urdf:={bundled('urdf', 'wam.urdf')}",
        f"params_file:={bundled('config', 'ros2_control', 'velocity.yaml')}",
        "namespace:=left",
        "command_topic:=/arm_controller/commands",
        "state_topic:=/arm/joint_states",
    )
    watcher.until(lambda: watcher.status == "idle: waiting for /arm/joint_states")
    watcher.until(lambda: watcher.node.count_publishers("/arm_controller/commands"))
    watcher.until(lambda: watcher.node.count_publishers("/left/pipc/planned_horizon"))
    nodes = process.children(recursive=True)
    process.send_signal(signal.SIGINT)
    output, _ = process.communicate(timeout=60)
    assert len(nodes) == 2
    assert not any(node.is_running() for node in nodes), output


@pytest.mark.parametrize(
    ("robot", "file", "frame"), [("planar", "base", "world"), ("pr2", "arm", "base_footprint")]
)
def test_rviz_is_given_the_robots_view_and_frame(robot, file, frame):
    from launch.utilities import perform_substitutions

    from launch import LaunchContext
    from pipc_ros.nodes.launching import simulation_description

    context = LaunchContext()
    context.launch_configurations["rviz"] = "true"
    *declarations, nodes = simulation_description(robot).entities
    for declaration in declarations:
        declaration.execute(context)
    rviz = nodes.execute(context)[-1]
    assert rviz.node_package == "rviz2"
    words = [perform_substitutions(context, word) for word in rviz.cmd[1:5]]
    assert words == ["-d", str(bundled("config", "rviz", f"{file}.rviz")), "-f", frame]


def test_without_gazebo_the_default_is_mujoco_and_says_so(monkeypatch):
    from launch import LaunchContext
    from pipc_ros.nodes import launching

    def executable(**given):
        context = LaunchContext()
        context.launch_configurations.update(given)
        *declarations, nodes = launching.simulation_description("planar").entities
        for declaration in declarations:
            declaration.execute(context)
        return nodes.execute(context)[0].node_executable

    lines = []
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(launching.get_logger("pipc"), "info", lines.append)
    assert executable() == executable(sim="mujoco") == "simulator"
    assert lines == ["simulating in MuJoCo: Gazebo (gz sim) is not installed"]
    with pytest.raises(PipcError, match="not installed"):
        executable(sim="gazebo")


def test_the_arguments_are_listed(launch):
    output, _ = launch("wam_sim.launch.py", "--show-args").communicate(timeout=120)
    names = "sim scenario params_file seed autostart gui rviz namespace real_time_factor"
    for name in names.split():
        assert f"'{name}'" in output
