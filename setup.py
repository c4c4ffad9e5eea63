"""Build pipc_ros, for colcon and for pip alike."""

from pathlib import Path
from xml.etree import ElementTree

from setuptools import find_packages, setup

NAME = "pipc_ros"
# Under colcon's --symlink-install this file runs through a link, in the build folder.
LISTS = Path(__file__).resolve().parent / "requirements"
MANIFEST = ElementTree.parse("package.xml").getroot()


def requirements(*names: str) -> list[str]:
    """Read lists under ``requirements/``."""
    text = "".join((LISTS / f"{name}.txt").read_text() for name in names)
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def shared(*folders: str) -> list[tuple[str, list[str]]]:
    """Install folders, with their subfolders, under ``share/pipc_ros``."""
    files = sorted(path for folder in folders for path in Path(folder).rglob("*"))
    return [
        (f"share/{NAME}/{path.parent}", [str(path)])
        for path in files
        if path.is_file() and path.suffix != ".pyc"
    ]


setup(
    name=NAME,
    version=MANIFEST.findtext("version"),
    description=MANIFEST.findtext("description"),
    maintainer=MANIFEST.findtext("maintainer"),
    maintainer_email=MANIFEST.find("maintainer").get("email"),
    license=MANIFEST.findtext("license"),
    python_requires=">=3.10",
    packages=find_packages(include=[NAME, f"{NAME}.*"]),
    install_requires=requirements("base", "urdf"),
    extras_require={name: requirements(name) for name in ("ros", "test", "bench")},
    entry_points={"console_scripts": ["pipc = pipc_ros.cli:main"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        *shared("config", "launch", "urdf"),
        # ROS looks for executables here, and pip would put console scripts in bin/.
        (f"lib/{NAME}", sorted(map(str, Path("scripts").iterdir()))),
    ],
)
