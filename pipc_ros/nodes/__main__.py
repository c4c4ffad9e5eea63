"""``python -m pipc_ros.nodes NAME PARENT [--ros-args ...]``: a node that ends with its parent."""

import ctypes
import os
import signal
import sys

from pipc_ros.nodes.process import main

_PR_SET_PDEATHSIG = 1

if __name__ == "__main__":
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
    # The parent may have gone before that took effect.
    sys.exit(main(sys.argv[1]) if os.getppid() == int(sys.argv[2]) else 1)
