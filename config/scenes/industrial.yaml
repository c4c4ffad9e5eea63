# Two tables, a rack of bins and an oven. The origin is on the floor.
# Dimensions from industrial.env.xml in github.com/joschu/planning_benchmark, as used by
# github.com/gtrll/orgpmp2. A scenario says where the robot stands with `robot_pose`.
pipc_scene: 1
obstacles:
  - {id: front_table, box: [0.4, 1.4, 0.02], position: [0.75, -0.1, 0.7]}
  - {id: side_table, box: [1.1, 0.3, 0.02], position: [0.4, -0.65, 0.7]}
  - {id: bin_wall1, box: [0.02, 0.2, 0.3], position: [0.1, -0.7, 0.85]}
  - {id: bin_wall2, box: [0.02, 0.2, 0.3], position: [0.3, -0.7, 0.85]}
  - {id: bin_wall3, box: [0.02, 0.2, 0.3], position: [0.5, -0.7, 0.85]}
  - {id: bin_bottom, box: [0.42, 0.3, 0.02], position: [0.3, -0.65, 0.71]}
  - {id: bin_short_wall1, box: [0.02, 0.1, 0.06], position: [0.1, -0.55, 0.73]}
  - {id: bin_short_wall2, box: [0.02, 0.1, 0.06], position: [0.3, -0.55, 0.73]}
  - {id: bin_short_wall3, box: [0.02, 0.1, 0.06], position: [0.5, -0.55, 0.73]}
  - {id: bin_short_front_wall, box: [0.42, 0.02, 0.06], position: [0.3, -0.5, 0.73]}
  - {id: bin_short_front_wall2, box: [0.42, 0.02, 0.06], position: [0.3, -0.59, 0.93]}
  - {id: bin_back_wall, box: [0.42, 0.02, 0.34], position: [0.3, -0.79, 0.87]}
  - {id: bin_shelf, box: [0.42, 0.2, 0.02], position: [0.3, -0.7, 0.9]}
  - {id: oven_left, box: [0.3, 0.02, 0.45], position: [0.8, 0.25, 0.925]}
  - {id: oven_right, box: [0.3, 0.02, 0.45], position: [0.8, -0.25, 0.925]}
  - {id: oven_top, box: [0.3, 0.52, 0.02], position: [0.8, 0, 1.16]}
