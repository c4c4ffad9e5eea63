"""The parameters of the planner and the controller. The defaults suit an arm."""

from collections.abc import Mapping
from typing import Any

from pipc_ros.errors import ConfigError
from pipc_ros.parameters.parameter import Parameter

_MAX_INTERVALS = 5000

# fmt: off
PARAMETERS = (
    Parameter("horizon.duration", 1.5, "How far ahead each plan reaches (the paper's t_h).",
              "s", (0.02, 200.0)),
    Parameter("horizon.step", 0.1, "Time between knots (the paper's Δt).", "s", (0.01, 2.0)),
    Parameter("horizon.replan_period", 0.02,
              "Time between plans. The paper replans once a knot.", "s", (0.005, 2.0)),
    Parameter("horizon.interpolated_checks", 3,
              "Obstacle factors between two knots (the paper's n_ip).", "", (0, 100)),
    Parameter("horizon.finite", False,
              "End every plan horizon.duration after the goal was set, instead of receding."),

    Parameter("noise.process_density", 0.01,
              "Spectral density of the random acceleration on each joint (the paper's Q_x).",
              "rad²/s³ or m²/s³", (0.0, 10.0)),
    Parameter("noise.measurement_variance", 1e-6,
              "Variance of each measured position and velocity (the paper's σ_m). "
              "0 is the fully observed case, the MDP; anything more is the POMDP.",
              "rad² or m²", (0.0, 1.0)),
    Parameter("noise.disturbance_density", 2.0,
              "How fast an unmodelled acceleration, from a payload or friction, may drift. "
              "It is estimated and cancelled; 0 switches that off.",
              "rad²/s⁵ or m²/s⁵", (0.0, 1000.0)),

    Parameter("prior.control_density", 1000.0,
              "Spectral density of the jerk (the paper's Q_u). Lower is smoother and slower "
              "to react.", "rad²/s⁵ or m²/s⁵", (0.01, 1e5)),
    Parameter("prior.start_std", 1e-4,
              "How tightly a plan starts at the estimated state (the paper's σ_fix).",
              "rad or m", (1e-6, 0.1)),
    Parameter("prior.optimism", 0.0,
              "Share of the process noise that a plan may count on to help it. The paper's is 1.",
              "", (0.0, 1.0)),

    Parameter("control.closed_loop", True,
              "Act on the policy filter. If false, replay the planned actions between plans."),

    Parameter("goal.std", 0.03,
              "Standard deviation of the goal factor at the start (the paper's σ_g). "
              "It is used when route.enabled is false.", "rad or m", (1e-4, 100.0)),
    Parameter("goal.tolerance", 0.01, "Distance from the goal, over all joints, that is arrival.",
              "rad or m", (1e-5, 2.0)),
    Parameter("goal.speed_tolerance", 0.1, "Speed of each joint below which it is at rest.",
              "rad/s or m/s", (1e-4, 20.0)),

    Parameter("obstacles.margin", 0.05,
              "Distance to keep from obstacles where there is room (the paper's ε).",
              "m", (0.001, 3.0)),
    Parameter("obstacles.std", 0.005,
              "Standard deviation of the obstacle factors (the paper's σ_obs). Lower is stiffer.",
              "m", (1e-4, 1.0)),
    Parameter("obstacles.self_margin", 0.02,
              "Distance to keep between the robot's own links. 0 leaves it out of the cost.",
              "m", (0.0, 0.5)),

    Parameter("limits.enabled", True,
              "Keep to the velocity and acceleration limits. The paper has neither."),
    Parameter("limits.velocity_scale", 1.0, "Factor on the robot's velocity limits.",
              "", (0.01, 1.0)),
    Parameter("limits.acceleration_scale", 1.0, "Factor on the robot's acceleration limits.",
              "", (0.01, 1.0)),
    Parameter("limits.max_speed", 0.0,
              "Limit on the norm of the velocity, as for a base going diagonally. 0 is none.",
              "rad/s or m/s", (0.0, 20.0)),
    Parameter("limits.position_tolerance", 0.1,
              "How far past a position limit a reading may be before it is refused.",
              "rad or m", (0.0, 1.0)),

    Parameter("prediction.enabled", True,
              "Track obstacles, and avoid them where they will be. If false, they stand still."),
    Parameter("prediction.margin", 0.25,
              "Distance within which a moving obstacle has a cost. About half of it is kept.",
              "m", (0.001, 3.0)),
    Parameter("prediction.margin_growth", 0.0,
              "What is added to that distance for each second ahead, since even a steady mover "
              "may turn.", "m/s", (0.0, 5.0)),
    Parameter("prediction.sigmas", 2.5,
              "Standard deviations of the obstacle's and the robot's position that are added "
              "to that distance.", "", (0.0, 10.0)),
    Parameter("prediction.contact_cost", 5000.0,
              "Cost of each second of touching a moving obstacle.", "1/s", (1.0, 1e6)),
    Parameter("prediction.discount_time", 1.0,
              "Time over which that cost falls by e, since later plans can still avoid it.",
              "s", (0.05, 20.0)),
    Parameter("prediction.patience", 0.0,
              "Time lost on the way over which that cost also falls by e, to a fiftieth at the "
              "least, so that a crowd does not freeze the robot. 0 keeps it whole.",
              "s", (0.0, 600.0)),
    Parameter("prediction.rebound", False,
              "Also avoid where a moving obstacle would be if it turned back at a still one."),

    Parameter("seeds.count", 200, "Rollouts scored when an obstacle is in the way. 0 is none.",
              "", (0, 10000)),
    Parameter("seeds.refined", 2, "How many of the best distinct rollouts are optimised.",
              "", (1, 20)),
    Parameter("seeds.loyalty", 0.1,
              "By what share another plan must be cheaper to replace the present one.",
              "", (0.0, 0.9)),

    Parameter("route.enabled", True,
              "Follow a global route to the goal. If false, the paper's goal factor pulls "
              "straight at it."),
    Parameter("route.pace", 0.85, "Share of the velocity limits at which the route is followed.",
              "", (0.05, 1.0)),
    Parameter("route.std", 0.01,
              "How tightly the route is followed. Further off than this, its pull stops growing.",
              "rad or m", (1e-4, 1.0)),
    Parameter("route.sideways", 1.0,
              "How much straying from the route counts, against falling behind on it. "
              "Lower swerves sooner than waits.", "", (0.05, 1.0)),
    Parameter("route.outlook", 0.0,
              "For how long a lag at the end of the horizon is expected to last. "
              "Higher gives way sooner in order to get past.", "s", (0.0, 20.0)),
    Parameter("route.arrival_reward", 0.0,
              "Until the robot has been at the goal once, being overdue costs as much as being "
              "this far behind. It then darts in when a busy goal is free for a moment.",
              "rad or m", (0.0, 100.0)),

    Parameter("safety.enabled", True,
              "Publish only plans whose swept motion, with a stop at the end, is free."),
    Parameter("safety.clearance", 0.002,
              "Least distance that the check accepts, unless the route itself is tighter.",
              "m", (0.0, 0.5)),
    Parameter("safety.commit_time", 0.25,
              "How long a plan may run before the controller brakes, if no other arrives.",
              "s", (0.02, 5.0)),
    Parameter("safety.blocked_after", 3.0, "Time without progress after which it is 'blocked'.",
              "s", (0.1, 60.0)),
    Parameter("safety.clock_jump", 1.0,
              "A step of the clock, either way, past which the robot stops and the filters reset.",
              "s", (0.05, 60.0)),

    Parameter("solver.max_iterations", 10, "Levenberg-Marquardt iterations for one mode.",
              "", (1, 500)),
    Parameter("solver.tolerance", 5e-3, "Relative fall in cost at which those iterations end.",
              "", (0.0, 0.5)),
    Parameter("solver.backend", "auto",
              "'gtsam' always eliminates with GTSAM. 'auto' does so unless the graph is a plain "
              "chain, where a compiled elimination gives the same result sooner.",
              choices=("auto", "gtsam")),

    Parameter("factors.imports", (),
              "Your own factors, as 'module:function'. Each function is called with the robot "
              "and returns a list of factors.", read_only=True),
)
# fmt: on


def check_together(values: Mapping[str, Any]) -> None:
    """Raise :class:`ConfigError` if values that are each in range contradict one another."""
    for shorter, longer in (
        ("horizon.step", "horizon.duration"),
        ("horizon.replan_period", "horizon.duration"),
        ("horizon.replan_period", "safety.commit_time"),
    ):
        if values[shorter] > values[longer]:
            raise ConfigError(
                f"{shorter} ({values[shorter]:g} s) must not exceed {longer} ({values[longer]:g} s)"
            )
    if values["horizon.duration"] > _MAX_INTERVALS * values["horizon.step"]:
        raise ConfigError(f"horizon.duration must not exceed {_MAX_INTERVALS} × horizon.step")
