# For `pipc bench soak`: the WAM on a floor, while two balls circle through its workspace.
pipc_scenario: 1
robot: wam
parameters: wam

scene:
  - {id: floor, box: [3, 3, 0.1], position: [0, 0, -0.1]}
  - {id: post, box: [0.1, 0.1, 1.2], position: [0, 0.8, 0.55]}
moving:
  - id: low ball
    sphere: {radius: 0.08}
    position: [0.55, 0.55, 0.5]
    waypoints:
      - {time: 4, position: [-0.55, 0.55, 0.5]}
      - {time: 8, position: [-0.55, -0.55, 0.5]}
      - {time: 12, position: [0.55, -0.55, 0.5]}
      - {time: 16, position: [0.55, 0.55, 0.5]}
    repeat: true
  - id: high ball
    sphere: {radius: 0.08}
    position: [-1.2, 0, 1.1]
    waypoints:
      - {time: 7, position: [1.2, 0, 1.1]}
      - {time: 14, position: [-1.2, 0, 1.1]}
    repeat: true
sensors:
  - markers: {period: 0.05}

start: [0, 0, 0, 1.5, 0, 0, 0]
goals:
  - [-1.5, 0.5, 0, 1.5, 0, 0, 0]
arrival: {distance: 0.02, speed: 0.2}

noise: {process_density: 0.01, position_variance: 1.0e-6, velocity_variance: 1.0e-6}
