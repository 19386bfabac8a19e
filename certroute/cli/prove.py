"""``certroute prove``."""

import json
from itertools import groupby
from typing import TYPE_CHECKING, Annotated

import typer

from certroute.errors import InputError

if TYPE_CHECKING:
    from certroute.proofs.suite import Finding

_HEADINGS = {
    "gap": "Integrality gaps: each optimum has a solution, and Z3 proves that none is better",
    "erratum": "Errata",
    "lemma": "Lemmas, for all metrics; Z3 must refute each false twin",
}


def prove(
    *,
    max_budget: Annotated[
        int, typer.Option(min=2, max=20, metavar="B", help="The largest orienteering example.")
    ] = 8,
    max_ladder: Annotated[
        int, typer.Option(min=2, max=10, metavar="K", help="The longest ladder G_k.")
    ] = 6,
    max_nodes: Annotated[  # no twin needs more than 4 nodes to fail
        int, typer.Option(min=4, max=10, metavar="N", help="The largest metric for the lemmas.")
    ] = 8,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="For each question to Z3.")
    ] = 60,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Have Z3 confirm the paper's gap examples, its errata and its lemmas.

    Exit 1 if a claim is false, or if Z3 answers unknown.
    """
    if not time_limit > 0:
        raise InputError(f"--time-limit is a number of seconds above 0, not {time_limit}")
    from certroute.proofs.suite import prove_all

    stream = prove_all(budget=max_budget, ladder=max_ladder, nodes=max_nodes, seconds=time_limit)
    findings: list[Finding] = []
    for kind, group in groupby(stream, key=lambda finding: finding.kind):
        if not as_json:
            print("\n" * bool(findings) + _HEADINGS[kind])
            if kind == "gap":
                print(_columns("LP", "size", "LP value", "optimum", "gap", "result"))
        for finding in group:
            findings.append(finding)
            if not as_json:
                print(_describe(finding), flush=True)
    proved = sum(finding.status == "proved" for finding in findings)
    if as_json:
        document = {"proved": proved == len(findings), "findings": list(map(vars, findings))}
        print(json.dumps(document, default=str))
    else:
        print(f"\n{proved} of {len(findings)} claims proved")
    raise typer.Exit(int(proved < len(findings)))


def _columns(name: str, size: str, lp_value: str, optimum: str, gap: str, status: str) -> str:
    return f"  {name:<39} {size:<6} {lp_value:>8} {optimum:>7} {gap:>5}  {status}"


def _describe(finding: "Finding") -> str:
    facts = finding.facts
    status = "proved" if finding.status == "proved" else f"FAILED: {finding.reason}"
    if finding.kind == "gap":
        lp_value, optimum, gap = (str(facts.get(k, "?")) for k in ("lp_value", "optimum", "gap"))
        return _columns(finding.name, finding.size, lp_value, optimum, gap, status)
    lines = [f"  {finding.name} ({finding.size}): {status}"]
    labels = {"evidence": "", "statement": "holds:   ", "twin": "refuted: "}
    lines += [f"    {label}{facts[key]}" for key, label in labels.items() if key in facts]
    return "\n".join(lines)
