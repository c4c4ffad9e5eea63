import numba
import pytest

from pipc_ros import Config, Robot
from pipc_ros.nodes import compiling
from pipc_ros.planning import warmup


@pytest.mark.parametrize(("name", "stand_in"), [("planar", "planar"), ("pr2", "wam")])
def test_workers_start_once_and_only_if_there_is_something_to_compile(name, stand_in, monkeypatch):
    kernels, started = [numba.njit(lambda: 1), numba.njit(lambda: 2)], []
    stages = [lambda *_, kernel=kernel: kernel() for kernel in kernels]
    robot = Robot.bundled(name)
    monkeypatch.setattr(compiling, "PLANNER_STAGES", stages)
    monkeypatch.setattr(compiling, "_fill_cache", lambda *work: started.append(work))
    for _ in range(2):
        compiling.compile_planner(robot, Config())
        assert started == [(stand_in, range(2))]


def test_a_worker_compiles_its_stage_into_the_cache(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PIPC_CACHE_DIR", "relative")
    compiling._fill_cache("planar", [warmup.PLANNER_STAGES.index(warmup._compile_poses)])
    assert list(tmp_path.glob("relative/kernels/**/descent.descend*.nbc"))
