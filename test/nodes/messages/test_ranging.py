import numpy as np
import pytest
from sensor_msgs.msg import LaserScan

from pipc_ros import Config, Robot, Scene
from pipc_ros.nodes.messages.clouds import write_cloud
from pipc_ros.nodes.messages.fields import header, packed, read_pose, write_pose
from pipc_ros.nodes.messages.ranging import read_points, read_scan


def test_a_cloud_loses_the_arm_its_nans_and_what_is_far_off():
    robot = Robot.bundled("wam")
    centres = robot.sphere_centres([0, 1, 0, 1, 0, 0, 0])
    skin = centres + robot.sphere_radii[:, None] * (0, 0, 1)
    camera = read_pose(write_pose((1, 0, 1), (0.5, 0.5, 0.5, 0.5)))
    seen = np.vstack([skin, [(0.0, 0.8, 0.4), (np.nan, 0, 0), (40.0, 0, 0)]])
    x, y, z = ((seen - camera[:3, 3]) @ camera[:3, :3]).T
    message = write_cloud(header(0), {"rgb": x + 9, "z": z, "ring": x - 9, "y": y, "x": x})
    spheres = np.column_stack([centres, robot.sphere_radii + 0.03])
    cloud = read_points(message, camera, spheres, Config())
    assert cloud.voxel_size == 0.02
    assert Scene([cloud]).distance([(0.0, 0.8, 0.4)])[0][0] < 0.02
    assert Scene([cloud]).distance(skin)[0].min() > 0.4


def test_a_scan_loses_the_beams_that_end_on_the_robot():
    message = LaserScan(angle_increment=np.pi / 2, range_max=10.0)
    message.ranges = packed([2.0, np.inf, 0.7, np.nan], "f")
    laser = read_pose(write_pose((5, 0.4, 0), (0, 0, 1, 1)))  # at the robot's edge, facing +y
    scan = read_scan(message, laser, np.array([(5.0, 0.0, 0.0, 0.5)]))
    assert scan.hits == pytest.approx(np.array([(5.0, 2.4)]), abs=1e-3)
