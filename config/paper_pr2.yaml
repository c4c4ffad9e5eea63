# The paper's PR2 benchmark, as its footnote gives it, with none of this package's additions.
/**:
  ros__parameters:
    format_version: 1
    horizon: {duration: 2.0, step: 0.1, replan_period: 0.1, interpolated_checks: 10}
    # The POMDP variants set measurement_variance to 0.005.
    noise: {process_density: 0.01, measurement_variance: 0.0, disturbance_density: 0.0}
    prior: {control_density: 10.0, start_std: 0.0001, optimism: 1.0}
    goal: {std: 0.03, tolerance: 0.065, speed_tolerance: 20.0}
    # The authors' distance field holds the PR2's body and other arm; self_margin stands for that.
    obstacles: {margin: 0.1, std: 0.005, self_margin: 0.02}
    limits: {enabled: false}
    prediction: {enabled: false}
    seeds: {count: 0}
    route: {enabled: false}
    safety: {enabled: false, commit_time: 0.6}
    solver: {max_iterations: 50, tolerance: 0.001}
