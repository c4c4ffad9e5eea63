# A table and a cabinet with open doors, in the frame of the WAM's base.
# Dimensions from lab.env.xml in github.com/gtrll/orgpmp2, whose origin is the shoulder:
# every height here is 0.346 m more.
pipc_scene: 1
obstacles:
  - {id: table_top, box: [1.827, 0.915, 0.042], position: [0.294, 0.914, 0.134]}
  - {id: table_leg_1, box: [0.1, 0.1, 0.813], position: [-0.4695, 0.6065, -0.2935]}
  - {id: table_leg_2, box: [0.1, 0.1, 0.813], position: [-0.4695, 1.2215, -0.2935]}
  - {id: table_leg_3, box: [0.1, 0.1, 0.813], position: [1.0575, 0.6065, -0.2935]}
  - {id: table_leg_4, box: [0.1, 0.1, 0.813], position: [1.0575, 1.2215, -0.2935]}
  - {id: cabinet_plinth, box: [0.457, 0.913, 0.07], position: [0.9785, -0.0005, -0.665]}
  - {id: cabinet_top, box: [0.457, 0.913, 0.024], position: [0.9785, -0.0005, 0.945]}
  - {id: cabinet_back, box: [0.02, 0.913, 1.563], position: [1.197, -0.0005, 0.1515]}
  - {id: cabinet_side_right, box: [0.437, 0.024, 1.563], position: [0.9685, -0.445, 0.1515]}
  - {id: cabinet_door_right, box: [0.457, 0.03, 1.563], position: [0.5375, -0.418, 0.1515]}
  - {id: cabinet_side_left, box: [0.437, 0.024, 1.563], position: [0.9685, 0.444, 0.1515]}
  - {id: cabinet_door_left, box: [0.457, 0.03, 1.563], position: [0.5375, 0.417, 0.1515]}
  - {id: cabinet_shelf_1, box: [0.392, 0.865, 0.024], position: [0.991, -0.0005, -0.327]}
  - {id: cabinet_shelf_2, box: [0.392, 0.865, 0.024], position: [0.991, -0.0005, 0.013]}
  - {id: cabinet_shelf_3, box: [0.392, 0.865, 0.024], position: [0.991, -0.0005, 0.317]}
  - {id: cabinet_shelf_4, box: [0.392, 0.865, 0.024], position: [0.991, -0.0005, 0.621]}
