# The scenario of wam.gif:  pipc run docs/images/wam.yaml --animate docs/images/wam.gif
pipc_scenario: 1
robot: wam
scene: lab
moving:
  - id: ball
    sphere: {radius: 0.1}
    position: [-0.7, 0.75, 0.95]
    waypoints:
      - {time: 2.2, position: [0.08, 0.45, 0.95]}
      - {time: 6.0, position: [-0.05, 0.85, 1.15]}
start: [1.58, 1.1, 0, 1.7, 0, -1.24, 1.57]
goals:
  - [0, 0.6, 0, 1.3, 0, -0.25, 1.57]
  - [1.58, 1.1, 0, 1.7, 0, -1.24, 1.57]
parameters: {limits.velocity_scale: 0.8}
noise: {process_density: 0.01, position_variance: 1.0e-6, velocity_variance: 1.0e-6}
