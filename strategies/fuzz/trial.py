"""Putting one instance to an outside solver, and judging what it answers."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from certroute.checker import Task
from certroute.model.instance import Instance
from certroute.strategies.adapters import NotFoundError
from certroute.strategies.consistency import Asked, compare
from certroute.strategies.judging import (
    Claims,
    Factor,
    Oracle,
    Record,
    examined,
    measured,
    needs_no_proof,
)
from certroute.strategies.sample import Sample
from certroute.strategies.truth import QUICK_NODES, Truth, certified, truth_of

Ask = Callable[[Instance], Claims]

HURRIED_SECONDS = 0.25  # to refute an answer it takes better routes, which come before any proof


class Case(NamedTuple):
    """A record, and the instance that it is about."""

    record: Record
    sample: Sample


@dataclass
class Trial:
    """``view`` gives the instance as the solver sees it. ``seconds`` is None for no oracle.

    Where no verdict hangs on an optimum, a ``thrifty`` trial proves one only while that has taken
    less than half its time. Its other records have no ``best``.
    """

    ask: Ask
    view: Callable[[Sample], Instance]
    factor: Factor
    seconds: float | None
    thrifty: bool = False
    metamorphic: bool = True
    _began: float = field(default_factory=time.monotonic)
    _proving: float = 0.0

    def __call__(self, sample: Sample) -> Case:
        instance = self.view(sample)
        task = instance.task()
        seen = sample if instance is sample else Sample.of_task(task)
        claims: Claims | None = None
        try:
            claims = self.ask(instance)
        except NotFoundError:
            pass
        except AssertionError as error:
            return Case(Record.blank(task)._replace(fault=str(error)), seen)
        now = time.monotonic()
        dear = self.thrifty and task.n > QUICK_NODES and 2 * self._proving > now - self._began
        if dear and claims and self.factor is None and needs_no_proof(task, claims):
            return Case(measured(task, claims), seen)
        record = examined(task, claims, self.factor, self._oracle(task))
        self._proving += time.monotonic() - now
        if claims and record.doubt and not record.fault and self.metamorphic:
            try:
                compare(self._asked, seen, (record, self._binds(claims, record)))
            except AssertionError as error:
                record = record._replace(fault=str(error))
        return Case(record, seen)

    def _oracle(self, task: Task) -> Oracle:
        return (
            (lambda _: Truth()) if self.seconds is None else partial(truth_of, task, self.seconds)
        )

    def _binds(self, claims: Claims, record: Record) -> bool:
        return claims.optimal or self.factor == 1 or not record.feasible

    def _asked(self, sample: Sample) -> Asked:
        instance = self.view(sample)
        claims = self.ask(instance)
        record = measured(instance.task(), claims)
        return record, self._binds(claims, record)

    def hurried(self, record: Record) -> "Trial":
        """A quicker trial that still shows a fault of this kind."""
        if record.refuted and self.seconds is not None:
            return replace(self, seconds=min(self.seconds, HURRIED_SECONDS), metamorphic=False)
        return replace(self, seconds=None, metamorphic=bool(record.doubt))

    def certificate(self, sample: Sample) -> dict[str, Any] | None:
        """The evidence for a refutation, about the instance as it is saved."""
        task, seconds = self.view(sample).task(), self.seconds or 0
        truth = truth_of(task, seconds)
        if truth.certificate is None:
            with suppress(Exception):  # the better routes stand without one
                truth = certified(task, seconds, truth.routes)
        return truth.certificate
