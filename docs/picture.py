"""Draw the README's picture: ``python docs/picture.py``."""

from pathlib import Path

from certroute.cli import main

DOCS = Path(__file__).resolve().parent


def draw(picture: Path) -> None:
    sights = DOCS.parent / "examples" / "sights.csv"
    main(["solve", str(sights), "--budget", "5000", "--plot", str(picture)])


if __name__ == "__main__":
    draw(DOCS / "sights.png")
