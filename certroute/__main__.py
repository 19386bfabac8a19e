"""``python -m certroute`` is the ``certroute`` command."""

from certroute.cli import main

if __name__ == "__main__":
    main()
