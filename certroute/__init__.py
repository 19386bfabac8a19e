"""Orienteering and regret-bounded vehicle routing, with checkable certificates."""

from importlib import import_module
from typing import TYPE_CHECKING

from certroute import _moved  # noqa: F401
from certroute.errors import InputError, InputWarning

__all__ = ["InputError", "InputWarning", "Instance", "Result", "certify", "check", "read", "solve"]

if TYPE_CHECKING:
    from certroute.api import certify, check, read, solve
    from certroute.model.instance import Instance
    from certroute.result import Result
else:

    def __getattr__(name):
        """Load a public name at its first use, so that importing the package costs nothing."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = {"Instance": "model.instance", "Result": "result"}.get(name, "api")
        return getattr(import_module(f"{__name__}.{home}"), name)

    def __dir__():
        return sorted({*globals(), *__all__})
