# A holonomic base: metres, where the defaults are an arm's centimetres.
/**:
  ros__parameters:
    format_version: 1
    horizon: {replan_period: 0.05, interpolated_checks: 1}
    noise: {process_density: 0.07, disturbance_density: 0.1}
    goal: {std: 1.0, tolerance: 0.1, speed_tolerance: 0.3}
    obstacles: {margin: 0.3, std: 0.01}
    prediction:
      margin: 0.22
      margin_growth: 0.25
      sigmas: 2.5
      contact_cost: 160000.0
      discount_time: 0.35
      patience: 2.1
      rebound: true
    route: {pace: 0.99, sideways: 0.3, outlook: 0.9, arrival_reward: 20.0}
    seeds: {refined: 1, loyalty: 0.05}
    solver: {tolerance: 0.01}
    safety: {clearance: 0.02}
