# The paper's 30 × 20 m world: a disc crosses among ten moving squares, and sees 5 × 5 m of it.
pipc_scenario: 1
robot: planar
parameters: planar

scene:
  - {id: south wall, box: [32, 1, 1], position: [15, -0.5]}
  - {id: north wall, box: [32, 1, 1], position: [15, 20.5]}
  - {id: west wall, box: [1, 20, 1], position: [-0.5, 10]}
  - {id: east wall, box: [1, 20, 1], position: [30.5, 10]}
moving:
  - crowd: {count: 9, lower: [0, 0], upper: [30, 20]}
  # The tenth patrols the diagonal, so that the straight line collides whatever the seed.
  - id: patrol
    box: [1, 1, 1]
    position: [21.5, 14]
    waypoints:
      - {time: 15, position: [8.5, 6]}
      - {time: 30, position: [21.5, 14]}
    repeat: true
sensors:
  - grid: {size: 5, resolution: 0.05, period: 0.05}

start: [2, 2]
goals:
  - [28, 18]
arrival: {distance: 0.2, speed: any}
time_limit: 20
control_period: 0.01

noise: {process_density: 0.07, position_variance: 1.0e-6, velocity_variance: 1.0e-6}
