# The PR2's right arm, driven by torques, comes out from under the table and reaches into the oven.
pipc_scenario: 1
robot: pr2
parameters: pr2

scene:
  include: industrial
  robot_pose: {position: [-0.004814, 0.039366], yaw: -0.86736}
sensors:
  - distance_field: {resolution: 0.025}

start: [0.5272, 0.7193, -0.9876, -0.5453, 1.2938, -0.3151, -0.5195]
goals:
  - [0.514, 0.2662, -1.2524, -0.6177, 2.9156, -0.2591, -1.7356]
arrival: {distance: 0.02, speed: 0.2}
time_limit: 15

# The paper's least process noise, and readings good to a milliradian.
noise: {process_density: 0.01, position_variance: 1.0e-6, velocity_variance: 1.0e-6}
