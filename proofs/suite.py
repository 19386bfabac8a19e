"""All the proofs in one run, each with its own outcome."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from . import gaps, lemmas
from .smt import FalseClaimError, UndecidedError, require


@dataclass
class Finding:
    """One claim. ``facts`` has the figures of a claim that is proved, and of no other."""

    kind: str  # gap, erratum or lemma
    name: str
    size: str
    status: str = "proved"  # or false, or unknown
    reason: str | None = None
    facts: dict[str, Any] = field(default_factory=dict)


def prove_all(*, budget: int, ladder: int, nodes: int, seconds: float) -> Iterator[Finding]:
    """Try every claim, whatever becomes of the others.

    Budgets and ladders run from 2, and metrics from 2 nodes, up to the sizes given.
    """

    def attempt(kind: str, name: str, size: str, proof: Callable[..., Any], *args: Any) -> Finding:
        try:
            return Finding(kind, name, size, facts=proof(*args, seconds))
        except FalseClaimError as error:
            return Finding(kind, name, size, "false", str(error))
        except UndecidedError as error:
            return Finding(kind, name, size, "unknown", str(error))

    for lp in gaps.CLUSTER_LPS:
        for b in range(2, budget + 1):
            yield attempt("gap", lp, f"B = {b}", _gap, gaps.cluster_example(lp, b))
    for k in range(2, ladder + 1):
        yield attempt("gap", "(R-TSP) on the ladder", f"G_{k}", _ladder, k)
    yield attempt("erratum", "(P2P-O) is unbounded as printed", "4 nodes", _unbounded)
    name = "the ladder's least regret is 2k - 2, below the printed 2k - 1"
    yield attempt("erratum", name, f"G_2 to G_{ladder}", _short_paths, ladder)
    for lemma in lemmas.LEMMAS:
        yield attempt("lemma", lemma.name, f"up to {nodes} nodes", _lemma, lemma, nodes)


def _gap(example: gaps.Example, seconds: float) -> dict[str, Any]:
    gaps.confirm(example, seconds)
    return {"lp_value": example.lp_value, "optimum": Fraction(example.optimum), "gap": example.gap}


def _ladder(k: int, seconds: float) -> dict[str, Any]:
    gaps.confirm_ladder_degrees(k, seconds)
    return _gap(gaps.ladder_example(k), seconds)


def _unbounded(seconds: float) -> dict[str, Any]:
    value = gaps.p2p_erratum(seconds)
    return {"evidence": f"z^{{vt}}_v can be any number; fixed at 0, the LP's value is {value}"}


def _short_paths(ladder: int, seconds: float) -> dict[str, Any]:
    paths = [gaps.ladder_erratum(k, seconds) for k in range(2, ladder + 1)]
    return {"evidence": f"in G_{ladder}, the path {' '.join(map(str, paths[-1]))}"}


def _lemma(lemma: lemmas.Lemma, nodes: int, seconds: float) -> dict[str, Any]:
    for n in range(2, nodes + 1):
        metric = lemmas.counterexample(lemma.true, n, seconds)
        require(metric is None, f"it fails on {[list(map(str, row)) for row in metric or ()]}")
    metric = lemmas.counterexample(lemma.twin, nodes, seconds)
    require(metric is not None, f"its false twin stands: {lemma.twin.text}")
    return {"statement": lemma.true.text, "twin": lemma.twin.text, "counterexample": metric}
