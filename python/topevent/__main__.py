"""`python -m topevent`: the same as the `topevent` command."""

import sys

from .cli import _run

if __name__ == "__main__":
    sys.exit(_run())
