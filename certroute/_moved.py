"""The paths under which version 0.1 documented modules that now live elsewhere."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

HOMES = {
    "certroute.assemble": "certroute.solvers.certificate",
    "certroute.control": "certroute.solvers.engine.control",
    "certroute.paper.buses": "certroute.solvers.paper.buses",
    "certroute.paper.constructions": "certroute.solvers.paper.constructions",
    "certroute.paper.tsp_path": "certroute.solvers.paper.tsp_path",
}


class _Moved:
    """An importer that answers an old path with the very module of the new one."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in HOMES else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(HOMES[module.__name__])


sys.meta_path.append(_Moved())
