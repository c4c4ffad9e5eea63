# The densest room of `pipc bench crowd`, to cross over ROS 2 with `pipc sim`.
pipc_scenario: 1
robot: planar
parameters: [planar, {noise.measurement_variance: 0.0}]

scene:
  - {id: south wall, box: [32, 1, 1], position: [15, -0.5]}
  - {id: north wall, box: [32, 1, 1], position: [15, 20.5]}
  - {id: west wall, box: [1, 20, 1], position: [-0.5, 10]}
  - {id: east wall, box: [1, 20, 1], position: [30.5, 10]}
moving:
  - crowd: {count: 50, lower: [0, 0], upper: [30, 20]}
sensors:
  - markers: {window: 5, period: 0.05}

start: [2, 2]
goals:
  - [28, 18]
arrival: {distance: 0.2, speed: any}
time_limit: 20
control_period: 0.01

noise: {process_density: 0.07}
physics: {engine: ideal}
