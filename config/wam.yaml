# The defaults suit the WAM. These are the values most worth tuning; docs/parameters.md has them all.
/**:
  ros__parameters:
    format_version: 1
    noise: {process_density: 0.01, measurement_variance: 1.0e-6}
    obstacles: {margin: 0.05}
    limits: {velocity_scale: 1.0, acceleration_scale: 1.0}
