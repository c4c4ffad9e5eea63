# A holonomic base: metres, where the defaults are an arm's centimetres.
/**:
  ros__parameters:
    format_version: 1
    horizon: {duration: 2.0, interpolated_checks: 1}
    noise: {process_density: 0.07, disturbance_density: 0.1}
    goal: {std: 1.0, tolerance: 0.1, speed_tolerance: 0.3}
    obstacles: {margin: 0.3, std: 0.01}
    prediction: {margin: 0.15, sigmas: 2.0, contact_cost: 5000.0, discount_time: 0.7}
    route: {pace: 0.95}
    seeds: {count: 300}
    safety: {clearance: 0.02}
