import math

import numpy as np
import pinocchio
import pytest

from pipc_ros.robot import Robot
from pipc_ros.robot.description import link_pair

# Two plates turn about one axis, with a bare link between them and `height` from centre to centre.
PLATES = """<robot name="plates">
  <link name="a"><collision><geometry><box size="0.06 0.06 0.02"/></geometry></collision></link>
  <link name="m"><collision><origin xyz="0 0 -1"/><geometry><sphere radius="0.01"/></geometry>
  </collision></link>
  <link name="b"><collision><geometry><box size="0.06 0.06 0.02"/></geometry></collision></link>
  <joint name="1" type="continuous"><parent link="a"/><child link="m"/><axis xyz="0 0 1"/></joint>
  <joint name="2" type="continuous"><parent link="m"/><child link="b"/><axis xyz="0 0 1"/>
    <origin xyz="0 0 {height}"/></joint>
</robot>"""


def test_links_that_always_touch_are_skipped():
    robot = Robot.from_xml(PLATES.format(height=0.015))
    assert ("a", "b") in robot.skipped_pairs and "mostly touch" in robot.notes[0]


def test_links_whose_spheres_alone_touch_are_unchecked_but_not_excused():
    robot = Robot.from_xml(PLATES.format(height=0.026))
    assert robot.pair_slack == {("a", "b"): math.inf}
    assert len(robot.chain.pairs) == 0 and ("a", "b") not in robot.skipped_pairs


@pytest.mark.parametrize("name", ["panda_alone", "gen3_alone", "iiwa", "herb"])
def test_spheres_miss_no_collision_of_the_meshes(
    name, robots, configurations, pinocchio_q, self_gap
):
    robot = robots(name)
    path = robot.description.source
    model = pinocchio.buildModelFromUrdf(path)
    meshes = pinocchio.buildGeomFromUrdf(
        model, path, pinocchio.COLLISION, package_dirs=[path.rpartition("/")[0]]
    )
    links = [model.frames[part.parentFrame].name for part in meshes.geometryObjects]
    body = robot.skeleton.body_of
    for i, first in enumerate(links):
        for j, second in enumerate(links[:i]):
            if body[first] != body[second] and link_pair(first, second) not in robot.skipped_pairs:
                meshes.addCollisionPair(pinocchio.CollisionPair(i, j))
    tables = (model, model.createData(), meshes, meshes.createData())
    samples = configurations(robot, 300, seed=3)
    real = np.array(
        [pinocchio.computeCollisions(*tables, pinocchio_q(robot, model, q), True) for q in samples]
    )
    seen = np.array([self_gap(robot, q) < 0 for q in samples])
    assert not (real & ~seen).any()
    assert (seen & ~real).mean() < 0.3
