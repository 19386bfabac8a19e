"""A campaign's outputs: instance files, a Markdown table, JSON and JUnit XML."""

import hashlib
import json
import platform
from importlib.metadata import version
from math import isfinite
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from certroute.formats.files.writing import write_atomically
from certroute.report.text import plain
from certroute.strategies.fuzz.campaign import Outcome
from certroute.strategies.fuzz.search import Failure


def save_failure(outcome: Outcome, name: str, folder: Path) -> Path | None:
    """Name the file by its content, so that no campaign overwrites the findings of another."""
    sample = outcome.failures[name].sample
    if sample is None:
        return None
    data = outcome.plan.file_text(sample).encode()
    path = folder / f"{name}-{hashlib.sha256(data).hexdigest()[:8]}.oplib"
    if not path.exists():
        write_atomically(path, data)
    return path


def _lines(text: str) -> list[str]:
    """A solver's words, with nothing left that a terminal or XML would act on."""
    return [plain(line) for line in text.splitlines()]


def _described(outcome: Outcome, name: str, failure: Failure, path: Path | None) -> list[str]:
    lines, solver = _lines(failure.message), outcome.plan.solver
    if failure.sample is not None:
        note = "" if failure.shrunk else " (time ran out while shrinking)"
        code = "" if solver and solver.is_command else f": {failure.sample!r}"
        lines.append(f"{len(failure.sample.ids)} nodes{note}{code}")
    if path is not None:
        lines.append(f"replay: {plain(outcome.plan.replay_command(name, path))}")
    return lines


def summary(outcome: Outcome) -> str:
    examples = sum(tally.examples for tally in outcome.tallies.values())
    failed = f"{len(outcome.failures)} of {len(outcome.tallies)} properties failed"
    return f"{failed}; {examples:,} instances"


def text(outcome: Outcome, paths: dict[str, Path | None]) -> str:
    """The table of all properties, then each failure; it reads as Markdown too."""
    rows = [["property", "instances", "worst ratio", "limit", "result"]]
    properties = outcome.plan.properties()
    for name, tally in outcome.tallies.items():
        worst = ", ".join(f"{ratio:.3f} to {label}" for label, (ratio, _) in tally.worst.items())
        limit = properties[name].limit
        result = "FAILED" if tally.failure else "passed" if tally.examples else "not run"
        rows.append([name, f"{tally.examples:,}", worst, f"{limit:g}" if limit else "", result])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = [f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows]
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
                "replay": path and outcome.plan.replay_command(name, path),
            },
        }
    versions = {package: version(package) for package in ("certroute", "hypothesis")}
    whole = {
        "failures": len(outcome.failures),
        "instances": sum(tally.examples for tally in outcome.tallies.values()),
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
    unrun = [name for name, each in outcome.tallies.items() if not (each.examples or each.failure)]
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
            ElementTree.SubElement(case, "skipped", message="the campaign was interrupted")
        worst = (
            f"worst ratio to {label}: {ratio:.3f}" for label, (ratio, _) in tally.worst.items()
        )
        printed = [f"{tally.examples} instances, seed {outcome.seed}", *worst]
        ElementTree.SubElement(case, "system-out").text = "\n".join(printed)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"
