"""Holding a solver to the certificates that ``certroute batch`` has stored, without solving."""

import os
import re
import warnings
from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any, Unpack

from certroute.api import check
from certroute.batch.jobs import Job
from certroute.batch.sources import files_in, find_instances, sources_of
from certroute.checker.core.task import decimal
from certroute.errors import InputError, InputWarning
from certroute.formats.files.writing import FilePath
from certroute.formats.instances.reader import read
from certroute.model.decimals import exact
from certroute.model.instance import Instance
from certroute.model.options import PROBLEM, READING, InstanceOptions, split
from certroute.report.text import gap
from certroute.strategies.assertions import UndecidedWarning, require
from certroute.strategies.judging import claims_of, examined
from certroute.strategies.truth import Truth

__tracebackhide__ = True  # pytest shows the user's own line, and none of these

_STORED = re.compile(r"(.*?)(?:-[0-9a-f]{10})?\.json(?:\.gz)?", re.S)


@dataclass(frozen=True)
class StoredCase:
    """One instance of a folder. It is read, and its certificate checked, at the first use."""

    name: str
    path: Path
    _options: dict[str, Any] = field(repr=False)
    _candidates: tuple[Path, ...] = field(repr=False)

    def __str__(self) -> str:
        return self.name

    @cached_property
    def instance(self) -> Instance:
        """The instance to hand to the solver."""
        return read(self.path, **self._options)

    @cached_property
    def _truth(self) -> Truth:
        """The best routes and the best bound of all certificates that are about this instance."""
        task, truths, reasons = self.instance.task(), [], []
        for path in self._candidates:
            try:
                result = check(path, self.instance, strict=True)
            except InputError as error:
                reasons.append(str(error))
                continue
            if result.verdict == "rejected" or result.certificate is None:
                reasons.append(f"{path}: {result.reason}")
            elif result.verdict == "infeasible":
                return Truth(closed=True)
            else:
                truths.append((result.value, result.bound, result.certificate["routes"]))
        absent = f"{self.name} has no valid certificate: run certroute batch with the same options"
        require(truths, "\n".join([absent, *reasons]))
        better, tighter = (max, min) if task.maximise else (min, max)
        best, _, routes = better(truths)
        bound = tighter(bound for _, bound, _ in truths if bound is not None)
        return Truth(routes, best, bound, best == bound)


def stored_cases(
    instances: FilePath,
    certificates: FilePath,
    *,
    pattern: str | None = None,
    **options: Unpack[InstanceOptions],
) -> list[StoredCase]:
    """List the instances of a folder as ``certroute batch`` does, for ``pytest.mark.parametrize``.

    Parameters
    ----------
    instances : str or path
        A folder, or one file.
    certificates : str or path
        The batch's folder of certificates. ``NAME.json`` from ``certroute solve`` serves too.
    pattern : str, optional
        As the batch's ``--pattern``.
    **options
        The batch's options of the problem and of reading. A certificate cannot override them.
    """
    split(options, READING, PROBLEM)
    top, folder, stored = Path(instances), Path(certificates), defaultdict(list)
    for path in files_in(folder, set()):
        if named := _STORED.fullmatch(path.name):
            stored[named[1]].append(path)
    results = Path(os.path.abspath(folder).removesuffix("-certificates") + ".csv")
    others = [folder, results] if folder.name.endswith("-certificates") else [folder]
    others += [Path(matrix)] if (matrix := options.get("matrix")) else []
    files, cases = find_instances([top], pattern, others), []
    for source in sources_of(files, whole_sets="item" not in options):
        place = source.path.relative_to(top) if top.is_dir() else Path(top.name)
        for item in source.items:
            job = Job(place, b"", {}, "", item)
            own = {**options} if item is None else {**options, "item": item}
            cases.append(StoredCase(job.name, source.path, own, tuple(stored[job.stem])))
    return cases


def assert_within_gap(case: StoredCase, answer: Any, *, percent: Any) -> float:
    """Assert that an answer is feasible, as claimed, and provably within a gap of the optimum.

    The gap is the difference between the answer's value and the stored bound, over the larger.
    It fails too if no stored certificate is both valid and about the file as it is now.

    Returns
    -------
    float
        The proved gap in percent.

    Warns
    -----
    InputWarning
        If the file states a constraint that the options leave out.
    """
    allowed, truth = exact(percent, "the percent"), case._truth
    if ignored := "; ".join(case.instance.ignored):
        warnings.warn(f"{case}: the test does not cover {ignored}", InputWarning, stacklevel=2)
    record = examined(case.instance.task(), claims_of(answer), None, lambda _: truth)
    require(not record.fault, f"{case}: {record.fault}")
    if record.doubt:
        warnings.warn(f"{case}: {record.doubt}", UndecidedWarning, stacklevel=2)
    value, best, bound = record.value, record.best, record.bound
    if value is None or best is None or bound is None:
        return 0.0  # It rightly says that there is no solution.
    if (proved := _percent(value, bound)) > allowed:
        why = f"the stored routes have {decimal(best)}"
        if _percent(value, best) <= allowed:
            why = "the bound may be loose: give the batch more time"
        has = f"{decimal(value)} is {gap(value, bound)} from the proved bound {decimal(bound)}"
        raise AssertionError(f"{case}: {has}, and {decimal(allowed)}% is allowed; {why}")
    return float(proved)


def _percent(one: Fraction, other: Fraction) -> Fraction:
    return 100 * abs(one - other) / (max(abs(one), abs(other)) or 1)
