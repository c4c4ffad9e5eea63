"""``python -m pipc_ros`` is ``pipc``."""

import sys

from pipc_ros.cli import main

if __name__ == "__main__":
    sys.exit(main())
