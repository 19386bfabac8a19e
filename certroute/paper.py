"""The algorithms of Friggstad and Swamy (IPCO 2017), with the choices that the paper leaves open.

``solve`` runs an LP and its rounding, and returns a checked result. ``relax`` and
``point_to_point`` are the paper's other constructions for orienteering, and write no certificate.
"""

from dataclasses import replace
from fractions import Fraction
from typing import Any, Unpack

from certroute.api import Report, Run
from certroute.errors import InputError
from certroute.formats.files.writing import FilePath
from certroute.model.instance import Instance
from certroute.model.options import Options
from certroute.result import Result
from certroute.solvers.paper.constructions import Relaxation, point_to_point, relax
from certroute.solvers.paper.lp.backends import Name
from certroute.solvers.paper.lp.tsp_path import Form

__all__ = ["Relaxation", "point_to_point", "relax", "solve"]
__path__: list[str] = []  # lets the old paths in ``_moved`` stand below this module


def solve(
    instance: Instance | FilePath,
    *,
    theta: Fraction | float | None = None,
    form: Form | None = None,
    lp_solver: Name | None = None,
    progress: Report | None = None,
    **options: Unpack[Options],
) -> Result:
    """Solve the paper's LP for the instance's problem, round it, and check both.

    In a metric the value is within a factor of the bound: 3 for ``rooted`` and ``regret``
    (Theorem 3.1), 6 for ``p2p`` and ``tour`` (Theorem 4.2), 27 or 15 for ``rvrp`` (Theorems 5.1
    and 5.9), and 2 for ``tsp-path`` (Theorem 6.1).

    Parameters
    ----------
    instance : Instance, str or path
    theta : number, optional
        For ``rvrp``, the threshold of step A1, strictly between 0 and 1. The theorems take 1/3.
        With another, the result is ``traced`` only if the analysis still gives the factor.
    form : {"flow", "preflow", "degree"}, optional
        For ``tsp-path``: (R-TSP) by default, the weaker (P), or (R-TSP) with degree rows.
    lp_solver : {"linprog", "highspy"}, optional
        For ``rvrp`` and ``tsp-path``. By default ``scipy.optimize.linprog`` on small instances,
        and highspy with warm starts on large ones. Orienteering always runs on linprog.
    progress, **options
        As for :func:`certroute.solve`, with ``method="paper"``.

    Raises
    ------
    InputError
        If the input or an option is unusable, or the method cannot finish.
    """
    if options.setdefault("method", "paper") != "paper":
        raise InputError("certroute.paper.solve runs the paper's method alone")
    run = Run(instance, options, progress)
    choices: dict[str, Any] = {}
    for name, value, problem in (("theta", theta, "rvrp"), ("form", form, "tsp-path")):
        if value is not None:
            if run.task.problem != problem:
                raise InputError(f"{name} applies to {problem}, not to {run.task.problem}")
            choices[name] = value
    if not run.task.maximise:
        choices["lp_solver"] = lp_solver
    elif lp_solver not in (None, "linprog"):
        raise InputError(f"the LP of {run.task.problem} runs on linprog, not on {lp_solver!r}")
    run.settings = replace(run.settings, choices=choices)
    return run.solved()
