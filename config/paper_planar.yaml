# The paper's 2D benchmark, as its footnote gives it, with none of this package's additions.
/**:
  ros__parameters:
    format_version: 1
    horizon: {duration: 2.0, step: 0.2, replan_period: 0.2, interpolated_checks: 20}
    # The POMDP variants set measurement_variance to 0.01.
    noise: {process_density: 0.01, measurement_variance: 0.0, disturbance_density: 0.0}
    prior: {control_density: 10.0, start_std: 0.0001, optimism: 1.0}
    goal: {std: 1.0, tolerance: 0.2, speed_tolerance: 20.0}
    obstacles: {margin: 1.0, std: 0.02, self_margin: 0.0}
    limits: {enabled: false}
    prediction: {enabled: false}
    seeds: {count: 0}
    route: {enabled: false}
    safety: {enabled: false, commit_time: 0.6}
    solver: {max_iterations: 50, tolerance: 0.001}
