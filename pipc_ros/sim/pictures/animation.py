"""Write an episode as a GIF."""

import math
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from pipc_ros.sim.pictures import palette
from pipc_ros.sim.pictures.stage import Stage
from pipc_ros.sim.result import Result

_SIZE, _CAPTION = (640, 460), 26  # pixels
_FRAME = 0.05  # s
_MAX_FRAMES = 300
_LAST_FRAME = 1.5  # s
_COLOURS = 80


def write_animation(result: Result, path: Path) -> None:
    """Write a recorded episode in real time, or as many times faster as keeps it to 15 s."""
    recording = result.recorded()
    figure = Figure((_SIZE[0] / 100, _SIZE[1] / 100), dpi=100, facecolor="white")
    canvas = FigureCanvasAgg(figure)
    axes = figure.add_axes((0, _CAPTION / _SIZE[1], 1, 1 - _CAPTION / _SIZE[1]))
    axes.set_axis_off()
    stage = Stage(recording, axes)
    caption = figure.text(0.5, 0.02, "", ha="center", family="monospace", color=palette.INK)
    for artist in stage.artists:
        artist.set_visible(False)
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)

    times = recording.times
    pace = max(1, math.ceil(times[-1] / (_FRAME * _MAX_FRAMES)))
    steps = [*np.searchsorted(times, np.arange(0, times[-1], pace * _FRAME) - 1e-9), len(times) - 1]
    frames = []
    for step in steps:
        stage.show(step)
        words = [f"{times[step]:5.2f} s" + (f" ({pace}× speed)" if pace > 1 else "")]
        if math.isfinite(clearance := recording.clearances[step]):
            words.append(f"clearance {clearance:5.3f} m")
        words.append(f"{result.outcome if step == steps[-1] else 'moving':9}")
        caption.set_text("    ".join(words))
        canvas.restore_region(background)
        for artist in (*stage.artists, caption):
            artist.set_visible(True)
            figure.draw_artist(artist)
        frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())[..., :3].copy()))

    # With one palette and no dithering, what stands still is stored once.
    sample = Image.fromarray(
        np.vstack([np.asarray(f) for f in frames[:: max(1, len(frames) // 6)]])
    )
    colours = sample.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1)
    first, *rest = (frame.quantize(palette=colours, dither=Image.Dither.NONE) for frame in frames)
    durations = [1000 * _FRAME] * len(rest) + [1000 * _LAST_FRAME]
    first.save(
        path, "GIF", save_all=True, append_images=rest, duration=durations, loop=0, optimize=True
    )
