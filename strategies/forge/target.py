"""The checker under attack: the installed one, or a copy of its folder."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any
from uuid import uuid4

from certroute.errors import InputError

Document = dict[str, Any]
MAX_WORK = 200_000  # ample for a proof about a few nodes


def load_checker(folder: Path | None = None) -> Any:
    """The checker's package. A copy gets a name of its own, and shares nothing with the oracle."""
    if folder is None:
        return import_module("certroute.checker")
    name = f"checker_{uuid4().hex}"
    spec = spec_from_file_location(name, folder / "__init__.py")
    if spec is None or spec.loader is None or not (folder / "verdict.py").is_file():
        raise InputError(f"{folder}: not a copy of the folder certroute/checker")
    sys.modules[name] = package = module_from_spec(spec)
    spec.loader.exec_module(package)
    return package


@contextmanager
def impatient(checker: Any) -> Iterator[None]:
    """Lower the cap on a labelling's work: a cycle of no time would spend it all, for seconds."""
    legs = checker.fleet.legs
    usual, legs.MAX_WORK = legs.MAX_WORK, MAX_WORK
    try:
        yield
    finally:
        legs.MAX_WORK = usual
