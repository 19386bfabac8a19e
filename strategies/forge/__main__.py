"""``python -m certroute.strategies.forge``."""

import sys

from certroute.strategies.forge.command import main

if __name__ == "__main__":
    sys.exit(main())
