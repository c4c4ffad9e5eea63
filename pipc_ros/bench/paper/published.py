"""The success rates in Tables I and II of Mukadam, Cheng, Yan and Boots (2017)."""

from pipc_ros.bench.options import Trial

VARIANTS = ("MDP-CL", "MDP-OL", "POMDP-CL", "POMDP-OL")
OBSTACLE_COUNTS = (10, 20, 30, 40, 50)

# By Q_x, then by variant, then by obstacle count. K = 40.
TABLE_I = {
    0.01: {
        "MDP-CL": (0.975, 0.85, 0.7, 0.4, 0.25),
        "MDP-OL": (0.975, 0.85, 0.675, 0.375, 0.325),
        "POMDP-CL": (0.975, 0.925, 0.725, 0.375, 0.15),
        "POMDP-OL": (0.975, 0.875, 0.7, 0.4, 0.225),
    },
    0.04: {
        "MDP-CL": (0.95, 0.85, 0.55, 0.525, 0.325),
        "MDP-OL": (0.975, 0.8, 0.525, 0.375, 0.325),
        "POMDP-CL": (0.95, 0.875, 0.525, 0.425, 0.4),
        "POMDP-OL": (0.975, 0.825, 0.475, 0.45, 0.25),
    },
    0.07: {
        "MDP-CL": (0.95, 0.875, 0.725, 0.45, 0.225),
        "MDP-OL": (0.85, 0.575, 0.475, 0.2, 0.125),
        "POMDP-CL": (0.975, 0.825, 0.7, 0.45, 0.2),
        "POMDP-OL": (0.875, 0.55, 0.425, 0.25, 0.075),
    },
}

# By Q_x, then by robot, then in the order of VARIANTS. K = 20.
TABLE_II = {
    0.01: {"wam": (1.0, 1.0, 1.0, 1.0), "pr2": (1.0, 1.0, 1.0, 1.0)},
    0.02: {"wam": (1.0, 1.0, 1.0, 0.9), "pr2": (1.0, 0.95, 1.0, 0.8)},
    0.03: {"wam": (1.0, 0.85, 0.9, 0.75), "pr2": (1.0, 0.5, 1.0, 0.8)},
}


def published_rate(trial: Trial) -> float:
    """Return the paper's figure for the cell that ``trial`` belongs to."""
    if trial["robot"] == "planar":
        return TABLE_I[trial["q_x"]][trial["variant"]][OBSTACLE_COUNTS.index(trial["obstacles"])]
    return TABLE_II[trial["q_x"]][trial["robot"]][VARIANTS.index(trial["variant"])]
