"""`python -m asfpy`."""

import sys

from asfpy.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
