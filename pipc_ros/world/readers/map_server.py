"""Maps as Nav2's map_server reads them: a YAML file that names an image."""

import io
import math
import os
import unicodedata
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from pipc_ros._arrays import Mask
from pipc_ros._files import read_bytes, read_yaml, suggest
from pipc_ros.errors import SceneError
from pipc_ros.world import pose
from pipc_ros.world.grids import MAX_CELLS, OccupancyGrid

_REQUIRED = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_MODES = ("trinary", "scale", "raw")
_FORMATS = ("PPM", "PNG", "BMP", "TIFF", "JPEG", "GIF")  # Pillow's PPM includes PGM.


@dataclass(frozen=True)
class MapFile:
    """What map_server would publish."""

    values: NDArray[np.int8]  # (rows, columns) from the bottom row up: -1 unknown, or 0 to 100
    graded: Mask  # the cells of scale mode that lie between the thresholds, or on one
    resolution: float
    origin: tuple[float, ...]  # x, y and yaw of the lower left corner
    mode: str
    image: Path


def load_map(
    path: str | os.PathLike[str],
    *,
    threshold: float | None = None,
    unknown_is_obstacle: bool = False,
    off_map_is_obstacle: bool = False,
) -> OccupancyGrid:
    """Load a map_server YAML file and its image, or raise a SceneError that names the cause.

    Cells from the value ``threshold`` up are obstacles. By default they are those that reach the
    file's ``occupied_thresh``, or, in raw mode, those from 65.
    """
    file = read_map(path)
    x, y, yaw = file.origin
    return OccupancyGrid.from_values(
        file.values,
        file.resolution,
        (x, y, 0.0),
        pose.yaw_quaternion(yaw),
        Path(path).stem,
        threshold=_default_threshold(file) if threshold is None else threshold,
        unknown_is_obstacle=unknown_is_obstacle,
        off_map_is_obstacle=off_map_is_obstacle,
        static=True,
    )


def describe_map(path: str | os.PathLike[str]) -> str:
    """Return a map's size, place and counts of cells."""
    file = read_map(path)
    values, step, (x, y, yaw) = file.values, file.resolution, file.origin
    rows, columns = values.shape
    blocked = values >= _default_threshold(file)
    free, occupied = np.sum((values == 0) & ~file.graded), np.sum(blocked & ~file.graded)
    counts = f"{free} free, {occupied} occupied, {np.sum(values < 0)} unknown"
    if file.graded.any():
        counts += f", {file.graded.sum()} graded ({np.sum(blocked & file.graded)} are obstacles)"
    return (
        f"map: {columns} x {rows} cells of {step:g} m ({columns * step:g} x {rows * step:g} m)\n"
        f"image: {file.image.name}, mode {file.mode}\n"
        f"origin: x {x:g} m, y {y:g} m, yaw {yaw:g} rad\n"
        f"cells: {counts}"
    )


def read_map(path: str | os.PathLike[str]) -> MapFile:
    """Return the cells' values and the metadata, without computing distances."""
    entries = read_yaml(path)
    try:
        if not isinstance(entries, dict):
            raise SceneError(f"a map file has the keys {', '.join(_REQUIRED)}")
        return _interpret(entries, Path(path).parent)
    except SceneError as error:
        raise SceneError(f"{path}: {error}") from None


def _interpret(entries: dict[Any, Any], folder: Path) -> MapFile:
    # map_server ignores keys of other tools, so only one that looks like a slip is refused.
    absent = [key for key in (*_REQUIRED, "mode") if key not in entries]
    for key in entries:
        if key not in (*_REQUIRED, "mode") and (hint := suggest(key, absent)):
            raise SceneError(f"unknown key {key!r}{hint}")
    for key in _REQUIRED:
        if entries.get(key) is None:
            raise SceneError(f"{key} is missing")
    resolution = pose.length(_number(entries, "resolution"), "resolution")
    origin = pose.numbers(_list(entries["origin"]), 3, "origin [x, y, yaw]")
    free, occupied = _number(entries, "free_thresh"), _number(entries, "occupied_thresh")
    mode = str(entries.get("mode", "trinary")).lower()
    if mode not in _MODES:
        raise SceneError(f"mode must be trinary, scale or raw, not {mode!r}")
    if mode != "raw" and not 0.0 <= free <= occupied <= 1.0:
        raise SceneError(
            f"free_thresh {free:g} and occupied_thresh {occupied:g} must rise within 0 to 1"
        )
    negate = {"0": False, "0.0": False, "false": False, "1": True, "1.0": True, "true": True}.get(
        str(entries["negate"]).lower()
    )
    if negate is None:
        raise SceneError(f"negate must be 0 or 1, not {entries['negate']!r}")

    image = _find_image(entries["image"], folder)
    grey, transparent = _read_image(image)
    values, graded = (table[grey] for table in _meaning_of_greys(mode, negate, free, occupied))
    if transparent is not None and mode != "raw":
        values[transparent], graded[transparent] = -1, False
    return MapFile(values[::-1], graded[::-1], resolution, origin, mode, image)


def _meaning_of_greys(
    mode: str, negate: bool, free: float, occupied: float
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the value of each of the 256 greys, and whether it is graded."""
    grey = np.arange(256)
    if mode == "raw":
        return np.where(grey <= 100, grey, -1).astype(np.int8), (grey > 0) & (grey < 100)
    # In single precision, as in Nav2: that decides the greys that lie exactly on a threshold.
    shade = grey.astype(np.float32) / np.float32(255.0)
    likelihood = shade if negate else np.float32(1.0) - shade
    low, high = np.float32(free), np.float32(occupied)
    graded = (low <= likelihood) & (likelihood <= high) & (mode == "scale" and free < occupied)
    values = np.full(256, -1, np.int8)
    values[graded] = np.floor((likelihood[graded] - low) / (high - low) * 100.0 + 0.5)
    values[likelihood >= high] = 100
    values[likelihood <= low] = 0
    return values, graded


def _find_image(name: object, folder: Path) -> Path:
    if not isinstance(name, str) or not name.strip() or not name.replace(" ", "").isprintable():
        raise SceneError(f"image must be the name of a file, not {name!r}")
    # Windows writes backslashes, and macOS stores accents apart from their letters.
    forward = name.replace("\\", "/")
    spellings = name, *(unicodedata.normalize(form, forward) for form in ("NFC", "NFD"))
    found = (folder / each for each in spellings if os.path.exists(folder / each))  # noqa: PTH110
    return next(found, folder / name)


def _read_image(path: Path) -> tuple[NDArray[np.uint8], Mask | None]:
    """Return the grey levels (rows, columns) from the top row down, and which are not opaque."""
    data = read_bytes(path, limit=4 * MAX_CELLS + 2**20)
    too_large = SceneError(f"{path} has more than the limit of {MAX_CELLS:,} pixels")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow warns of sizes and tags that we check or skip.
            image = Image.open(io.BytesIO(data), formats=_FORMATS)
            if image.width * image.height <= MAX_CELLS:
                return _grey_levels(image)
    except Image.DecompressionBombError:
        raise too_large from None
    except Image.UnidentifiedImageError:
        raise SceneError(f"{path} is not a PGM, PNG, BMP, TIFF, JPEG or GIF image") from None
    except (OSError, ValueError, SyntaxError, EOFError) as cause:
        raise SceneError(f"{path} is damaged: {' '.join(str(cause).split())}") from None
    raise too_large


def _grey_levels(image: Image.Image) -> tuple[NDArray[np.uint8], Mask | None]:
    if image.mode.startswith("I"):  # Pillow would clip 16 bits to 8, and not scale them.
        return (np.asarray(image).clip(0, 65535) // 257).astype(np.uint8), None
    if image.mode == "F":
        raise ValueError("floating-point pixels have no agreed white")
    if "A" not in image.getbands() and "transparency" not in image.info:
        return np.asarray(image.convert("L")), None
    image = image.convert("RGBA")
    return np.asarray(image.convert("L")), np.asarray(image.getchannel("A")) < 255


def _default_threshold(file: MapFile) -> int:
    return 65 if file.mode == "raw" else 100


def _number(entries: dict[Any, Any], key: str) -> float:
    value = entries[key]
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise SceneError(f"{key} must be a number, not {repr(value)[:80]}")
    return number


def _list(value: object) -> object:
    """Keep a mapping or a list of truth values from passing for a list of numbers."""
    plain = isinstance(value, list) and not any(isinstance(each, bool) for each in value)
    return value if plain else str(value)
