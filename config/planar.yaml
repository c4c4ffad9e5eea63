# A holonomic base: metres, where the defaults are an arm's centimetres.
/**:
  ros__parameters:
    format_version: 1
    horizon: {replan_period: 0.05, interpolated_checks: 1}
    noise: {process_density: 0.07, disturbance_density: 0.1}
    goal: {std: 1.0, tolerance: 0.1, speed_tolerance: 0.3}
    obstacles: {margin: 0.3, std: 0.01}
    prediction:
      margin: 0.55
      sigmas: 1.5
      contact_cost: 100000.0
      discount_time: 0.7
      patience: 2.0
      rebound: true
    route: {pace: 0.99, sideways: 0.25, arrival_reward: 8.0}
    safety: {clearance: 0.02}
