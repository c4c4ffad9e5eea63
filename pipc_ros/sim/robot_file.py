"""Read the ``robot`` section of a scenario file."""

from pathlib import Path

from pipc_ros._paths import bundled
from pipc_ros.robot import Robot
from pipc_ros.robot.description import Shape
from pipc_ros.robot.model import BUNDLED
from pipc_ros.sim.entries import Entry, Readers
from pipc_ros.sim.scene_file import read_shape
from pipc_ros.sim.solids import obstacle_solids


def read_robot(entry: Entry) -> Robot:
    """Return a bundled robot or a URDF's, with its group, held joints and attached objects."""
    if not isinstance(entry.value, dict):
        with entry.blamed():
            return Robot.from_urdf(_urdf(entry))
    readers: Readers = {
        "urdf": _urdf,
        "srdf": Entry.path,
        "group": lambda group: _names(group) if isinstance(group.value, list) else group.text(),
        "tip": Entry.text,
        "joint_limits": Entry.path,
        "package_dirs": lambda folders: [folder.path() for folder in folders.one_or_more()],
        "xacro_args": lambda args: {name: _argument(arg) for name, arg in args.fields().items()},
        "held": lambda joints: {name: q.number() for name, q in joints.fields().items()},
        "attached": Entry.items,
    }
    options = entry.values(readers, required=["urdf"])
    urdf, held, attached = options.pop("urdf"), options.pop("held", {}), options.pop("attached", [])
    with entry.blamed():
        robot = Robot.from_urdf(urdf, **options).with_held_positions(held)
    for item in attached:
        robot = _attach(robot, item)
    return robot


def _urdf(entry: Entry) -> Path:
    name = entry.text()
    return bundled("urdf", f"{name}.urdf") if name in BUNDLED else entry.file_or(BUNDLED)


def _names(entry: Entry) -> list[str]:
    return [item.text() for item in entry.one_or_more()]


def _argument(entry: Entry) -> object:
    return entry.value if isinstance(entry.value, bool | float) else entry.text()


def _attach(robot: Robot, entry: Entry) -> Robot:
    (solid,) = obstacle_solids([read_shape(entry, extra=("link", "touch_links"))])
    fields = entry.fields(required=["id"])
    if solid.name in robot.attached:
        raise fields["id"].error(f"{solid.name!r} is attached already")
    x, y, z = solid.half.tolist()
    sizes = {"box": (2 * x, 2 * y, 2 * z), "cylinder": (x, 2 * z), "sphere": (x,)}
    shape = Shape(solid.kind, sizes.get(solid.kind, (1.0, 1.0, 1.0)), solid.pose, mesh=solid.mesh)
    link = fields["link"].text() if "link" in fields else robot.tip_link
    touching = _names(fields["touch_links"]) if "touch_links" in fields else []
    with entry.blamed():
        return robot.with_attached(solid.name, link, [shape], touching)
