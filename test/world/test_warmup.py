import subprocess
import sys

# Kernels that only other kernels call are compiled into them, and have no signature of their own.
SCRIPT = """
from pipc_ros.world import cloud, field, scan, tracking, transform, warmup
from pipc_ros.world.prediction import association, cloud_view, filter, fitting, registration, views

warmup.compile_kernels()
for kernel in (
    association._assign, cloud._place, cloud_view._look_at_voxels, field._nearest, filter._update,
    fitting._measure, registration._register, scan._look_along_beams, tracking._advance,
    transform._along_middle_axis, views._clear_cells, views.convex_pieces, views.trace_scan,
    views._clear_cores,
):
    assert len(kernel.signatures) == 1, kernel
"""


def test_the_warm_up_reaches_every_stage_of_tracking():
    result = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
