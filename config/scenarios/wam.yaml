# A Barrett WAM, driven by torques, goes from above the table round the door into the cabinet.
pipc_scenario: 1
robot: wam
parameters: wam

scene: lab
sensors:
  - distance_field: {resolution: 0.025}

start: [1.58, 1.1, 0, 1.7, 0, -1.24, 1.57]
goals:
  - [0, 0.6, 0, 1.3, 0, -0.25, 1.57]
arrival: {distance: 0.02, speed: 0.2}
time_limit: 15

# The paper's least process noise, and readings good to a milliradian.
noise: {process_density: 0.01, position_variance: 1.0e-6, velocity_variance: 1.0e-6}
