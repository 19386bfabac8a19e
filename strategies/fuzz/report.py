"""A campaign's outputs: instance files, a Markdown table, JSON and JUnit XML."""

import hashlib
import json
import platform
import shlex
from collections.abc import Iterable
from importlib.metadata import version
from math import isfinite
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from certroute.formats.files.writing import certificate_bytes, write_atomically
from certroute.report.text import plain
from certroute.strategies.fuzz.campaign import Outcome
from certroute.strategies.fuzz.tally import Failure, Tally
from certroute.strategies.posing import FEW


def save_failure(outcome: Outcome, name: str, folder: Path) -> Path | None:
    """Name the file by its content, so that no campaign overwrites the findings of another."""
    failure = outcome.failures[name]
    if (sample := failure.sample) is None:
        return None
    data = outcome.plan.file_text(sample).encode()
    path = folder / f"{name}-{hashlib.sha256(data).hexdigest()[:8]}.oplib"
    if not path.exists():
        write_atomically(path, data)
    if (proof := _certificate_path(failure, path)) and failure.certificate and not proof.exists():
        write_atomically(proof, certificate_bytes(proof, failure.certificate))
    return path


def _certificate_path(failure: Failure, path: Path | None) -> Path | None:
    return path.with_suffix(".cert.json") if path and failure.certificate else None


def _lines(text: str) -> list[str]:
    """A solver's words, with nothing left that a terminal or XML would act on."""
    return [plain(line) for line in text.splitlines()]


def _described(outcome: Outcome, name: str, failure: Failure, path: Path | None) -> list[str]:
    lines, solver = _lines(failure.message), outcome.plan.solver
    if failure.sample is not None:
        note = "" if failure.shrunk else " (time ran out while shrinking)"
        nodes = len(failure.sample.ids)
        code = "" if nodes > FEW or (solver and solver.is_command) else f": {failure.sample!r}"
        lines.append(f"{nodes} nodes{note}{code}")
    if path is not None:
        lines.append(f"replay: {plain(outcome.plan.replay_command(name, path))}")
    if proof := _certificate_path(failure, path):
        words = ["certroute", "check", str(proof), "--instance", str(path)]
        lines.append(f"evidence: {plain(shlex.join(words))}")
    return lines


def _unjudged(tally: Tally) -> list[str]:
    """The instances that neither passed nor failed."""
    skipped = sum(tally.skipped.values())
    counts = {"undecided": tally.undecided, "unsolved": tally.unsolved, "skipped": skipped}
    return [f"{count:,} {word}" for word, count in counts.items() if count]


def _result(tally: Tally) -> str:
    decided = tally.examples > tally.undecided
    word = "FAILED" if tally.failure else "passed" if decided else ""
    return ", ".join(filter(None, [word, *_unjudged(tally)])) or "not run"


def _explained(tallies: Iterable[Tally]) -> list[str]:
    whole = Tally()
    for tally in tallies:
        whole.add(Tally(records=tally.records, skipped=tally.skipped))
    lines = [f"skipped {count:,}: {plain(why)}" for why, count in whole.skipped.most_common(10)]
    if whole.undecided:
        lines.append("undecided: the proof left a gap that holds the claim; see --oracle-seconds")
    if whole.unsolved:
        lines.append("unsolved: the solver gave up where there is a solution, which is no fault")
    return lines


def summary(outcome: Outcome) -> str:
    examples = sum(tally.examples for tally in outcome.tallies.values())
    failed = f"{len(outcome.failures)} of {len(outcome.tallies)} properties failed"
    undecided = sum(tally.undecided for tally in outcome.tallies.values())
    return f"{failed}; {examples:,} instances" + f" ({undecided:,} undecided)" * bool(undecided)


def text(outcome: Outcome, paths: dict[str, Path | None]) -> str:
    """The table of all properties, then each failure; it reads as Markdown too."""
    rows = [["property", "instances", "worst ratio", "limit", "result"]]
    properties = outcome.plan.properties()
    for name, tally in outcome.tallies.items():
        worst = ", ".join(f"{ratio:.3f} to {label}" for label, (ratio, _) in tally.worst.items())
        limit = properties[name].limit
        result = _result(tally)
        rows.append([name, f"{tally.examples:,}", worst, f"{limit:g}" if limit else "", result])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = [f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows]
    for line in _explained(outcome.tallies.values()):
        lines += ["", line]
    for name, failure in outcome.failures.items():
        lines += ["", f"FAILED {name}: {properties[name].statement}", ""]
        lines += [f"    {line}" for line in _described(outcome, name, failure, paths[name])]
    ending = (
        f"{outcome.seconds:,.0f} s, seed {outcome.seed}" + ", interrupted" * outcome.interrupted
    )
    return "\n".join([*lines, "", f"{summary(outcome)} in {ending}"])


def document(outcome: Outcome, paths: dict[str, Path | None]) -> str:
    """Every figure, as JSON. An unbounded ratio is null."""
    entries: dict[str, Any] = {}
    properties = outcome.plan.properties()
    for name, tally in outcome.tallies.items():
        failure, path = tally.failure, paths.get(name)
        entries[name] = {
            "statement": properties[name].statement,
            "instances": tally.examples,
            "undecided": tally.undecided,
            "unsolved": tally.unsolved,
            "skipped": dict(tally.skipped),
            "seconds": round(tally.seconds, 3),
            "limit": properties[name].limit,
            "worst": {
                label: {"ratio": ratio if isfinite(ratio) else None, "instance": repr(sample)}
                for label, (ratio, sample) in tally.worst.items()
            },
            "failure": failure
            and {
                "message": failure.message,
                "nodes": failure.sample and len(failure.sample.ids),
                "shrunk": failure.shrunk,
                "file": path and str(path),
                "certificate": (proof := _certificate_path(failure, path)) and str(proof),
                "replay": path and outcome.plan.replay_command(name, path),
            },
        }
    versions = {package: version(package) for package in ("certroute", "hypothesis")}
    whole = {
        "failures": len(outcome.failures),
        "instances": sum(tally.examples for tally in outcome.tallies.values()),
        "undecided": sum(tally.undecided for tally in outcome.tallies.values()),
        "seconds": round(outcome.seconds, 3),
        "seed": outcome.seed,
        "workers": outcome.workers,
        "max_nodes": outcome.plan.max_nodes,
        "interrupted": outcome.interrupted,
        "versions": {**versions, "python": platform.python_version()},
        "properties": entries,
    }
    return json.dumps(whole, indent=1)


def junit(outcome: Outcome, paths: dict[str, Path | None]) -> bytes:
    """One test case for each property."""
    unrun = [
        name
        for name, each in outcome.tallies.items()
        if not (each.examples > each.undecided or each.failure)
    ]
    counts = {"tests": len(outcome.tallies), "failures": len(outcome.failures), "errors": 0}
    totals = {key: str(count) for key, count in {**counts, "skipped": len(unrun)}.items()}
    totals |= {"name": "certroute fuzz", "time": f"{outcome.seconds:.3f}"}
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", totals)
    for name, tally in outcome.tallies.items():
        about = {"classname": "certroute.fuzz", "name": name, "time": f"{tally.seconds:.3f}"}
        case = ElementTree.SubElement(suite, "testcase", about)
        if tally.failure:
            lines = _described(outcome, name, tally.failure, paths[name])
            ElementTree.SubElement(case, "failure", message=lines[0]).text = "\n".join(lines)
        elif name in unrun:
            why = ", ".join(_unjudged(tally)) or "the campaign was interrupted"
            ElementTree.SubElement(case, "skipped", message=why)
        worst = (
            f"worst ratio to {label}: {ratio:.3f}" for label, (ratio, _) in tally.worst.items()
        )
        printed = [f"{tally.examples} instances, seed {outcome.seed}", *_unjudged(tally), *worst]
        ElementTree.SubElement(case, "system-out").text = "\n".join(printed)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"
