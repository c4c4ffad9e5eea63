"""The disc's whole default cycle among 50 obstacles, beside pytorch-mppi's on the same seeds."""

import importlib.util
from typing import Any

import numpy as np

from pipc_ros.bench.agents import TimedAgent
from pipc_ros.bench.crowd import scenario_of
from pipc_ros.bench.options import Options
from pipc_ros.bench.speed.figure import Figure
from pipc_ros.sim import run_episode


def measure(options: Options) -> list[Figure]:
    """Let the two take turns at crossing the room. MPPI is left out if it is not installed."""
    trial = {"sensor": "markers", "state": "mdp", "method": "pipc", "obstacles": 50}
    scenario, seeds = scenario_of(trial, options), options.seeds(12, 1)
    drivers: dict[str, Any] = {"pipc": TimedAgent}
    if importlib.util.find_spec("pytorch_mppi"):
        from pipc_ros.bench.mppi import MppiAgent

        drivers["mppi"] = MppiAgent

    cycles: dict[str, list[float]] = {name: [] for name in drivers}
    arrivals = dict.fromkeys(drivers, 0)
    for seed in seeds:
        for name, driver in drivers.items():
            agent = driver(scenario.robot, scenario.config, seed)
            arrivals[name] += run_episode(scenario, seed, agent).reached
            cycles[name] += agent.cycle_times

    note = f"{len(cycles['pipc'])} cycles"
    cycle = Figure.of("default cycle, disc among 50 obstacles", "ms", cycles["pipc"], note)
    if "mppi" not in drivers:
        return [cycle.against(p99=10)]
    note = f"{arrivals['pipc']} of {len(seeds)} arrived, against {arrivals['mppi']}"
    return [
        cycle.beside("pytorch-mppi", cycles["mppi"]).against(p99=10),
        Figure.of("mean CPU time of that cycle", "ms", np.mean(cycles["pipc"]), note)
        .beside("pytorch-mppi", np.mean(cycles["mppi"]))
        .against(ratio=5, also=("as many arrivals", arrivals["pipc"] >= arrivals["mppi"])),
    ]
