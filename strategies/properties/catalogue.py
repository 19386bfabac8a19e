"""Every property of certroute's own code, numbered as in Friggstad and Swamy (IPCO 2017)."""

from functools import partial

from certroute.checker.core.task import PROBLEMS
from certroute.strategies.changes import CHANGES
from certroute.strategies.kinds import KINDS, METRICS
from certroute.strategies.properties import covers, lemmas, metamorphic, programs, side, solvers
from certroute.strategies.properties.base import Property, wide_samples

_RVRP = ["rvrp"]

_FACTS = [
    Property("regret-metric", "regret is an asymmetric metric", lemmas.regret_metric, _RVRP),
    Property("doubling", "a tree's path has twice its excess in regret", lemmas.doubling, _RVRP, 1),
]
_LEMMAS = [
    Property("lemma-2.1", "a path splits into 1 + regret / R pieces", lemmas.splitting, _RVRP, 1),
    Property(
        "theorem-2.3",
        "a preflow packs into arborescences",
        lemmas.packing,
        ["rooted"],
        draw=lemmas.preflow_samples,
    ),
    Property("theorem-4.1", "p2p reduces to regret, losing 2", lemmas.reduction, ["p2p"], 1),
    Property("lemma-5.3", "red edges cost 3/2 of the regret", lemmas.red_cost, _RVRP, 1),
    Property("lemma-5.4", "red intervals lead outwards", lemmas.red_order, _RVRP),
    Property("lemma-5.5", "(R2) is a relaxation", solvers.relaxation, _RVRP),
]
_COVERS = [
    Property(name, statement, check, _RVRP, limit, draw=covers.with_stops)
    for name, statement, check, limit in [
        ("theorem-2.2", "a fractional cover rounds to few routes", covers.cover_rounding, 1),
        ("lemma-5.6", "the forest is cheap", covers.forest_cost, 1),
        ("lemma-5.7", "a chain serves a witness at most once", covers.one_sentinel, None),
        ("lemma-5.8", "the flow is acyclic and covers each component", covers.acyclic_flow, 1),
    ]
]
_THEOREMS = [
    Property(
        name,
        f"the paper's method for {problem} is within {factor} of its LP",
        partial(solvers.guarantee, factor, lp),
        [problem],
        factor,
    )
    for name, problem, lp, factor in [
        ("theorem-3.1", "rooted", None, 3),
        ("corollary-3.3", "regret", None, 3),
        ("theorem-4.2", "p2p", None, 6),
        ("theorem-4.2-tour", "tour", None, 6),
        ("theorem-5.1", "rvrp", "r1", 27),
        ("theorem-5.9", "rvrp", "r2", 15),
        ("theorem-6.1", "tsp-path", None, 2),
    ]
]
_NON_METRIC = Property(
    "paper-non-metric",
    "the paper's routes and bounds hold without a metric",
    solvers.sound_without_a_metric,
    PROBLEMS,
    kinds=["near-metric", "non-metric"],
    draw=wide_samples,
)
_BOTH_SOLVERS = Property(
    "paper-solvers",
    "linprog and highspy give each routing LP the same value",
    programs.same_on_both_solvers,
    ["rvrp", "tsp-path"],
)
_EXACT = [
    Property(
        f"auto-{problem}",
        f"auto finds and proves the optimum of {problem}",
        solvers.exact,
        [problem],
        kinds=list(KINDS),
        draw=wide_samples,
    )
    for problem in PROBLEMS
]
_METAMORPHIC = [
    Property(
        f"{method}-{name}",
        change.statement,
        partial(metamorphic.unaffected, method, change),
        change.problems,
        kinds=list(kinds),
    )
    for method, kinds in (("paper", METRICS), ("auto", KINDS))
    for name, change in CHANGES.items()
]

PROPERTIES = [
    *_FACTS,
    *sorted([*_LEMMAS, *_COVERS, *_THEOREMS], key=lambda each: each.name.partition("-")[2]),
    _NON_METRIC,
    _BOTH_SOLVERS,
    *_METAMORPHIC,
    *_EXACT,
    *side.PROPERTIES,
]
