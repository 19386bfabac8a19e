"""What narrows a verdict stands beside it in every report."""

from dataclasses import replace
from xml.etree import ElementTree

import pytest

from certroute.checker import Verdict
from certroute.report import page, plot, text
from certroute.result import Override, Result
from tests.report.samples import AWKWARD, Page, on_line, reported

NARROWED = {
    "ignored": ("capacities (CAPACITY): apply with --capacity", AWKWARD[0], AWKWARD[2]),
    "cautions": ("read as positions, it is \x1b feasible",),
    "overrides": (Override("budget", "20", "15"),),
}
SHOWN = (*NARROWED["ignored"], r"it is \x1b feasible", "--budget 20, where the file gives 15")


def narrowed(verdict):
    certificate, accepted = reported(on_line("p2p"), [[0, 3]])
    if verdict != "accepted":
        certificate, accepted = certificate | {"routes": []}, Verdict(verdict, "too far")
    return Result(**vars(accepted), certificate=certificate, **NARROWED)


def drawn(certificate, result):
    root = ElementTree.fromstring(plot.render(certificate, result, "svg"))
    return " ".join(element.text or "" for element in root.iterfind(".//{*}text"))


@pytest.mark.parametrize("verdict", ["accepted", "infeasible", "rejected"])
def test_every_report_shows_them_as_text(verdict):
    result = narrowed(verdict)
    head = Page(page.render(result.certificate, result).partition("</header>")[0])
    assert not head.find("script")
    for report in (text.render(result), head.text, drawn(result.certificate, result)):
        assert [words for words in SHOWN if words not in report] == []
    line = ", but for --budget 20 (the file's is 15); 3 constraints of the input ignored; see the"
    assert line in head.text
    assert line in text.render(result).splitlines()[0]


def test_a_bare_verdict_shows_what_the_notes_say_is_ignored():
    sample = reported(on_line("p2p"), [[0, 3]], notes={"ignored": ["time windows", 7]})
    assert "Ignored time windows" in Page(page.render(*sample)).text


def test_a_flood_of_one_kind_crowds_no_other_out_of_the_plot():
    result = replace(narrowed("rejected"), ignored=("x",) * 5000)
    words = drawn(None, result)
    assert "Ignored: 4,995 more Caution: read as" in words


def test_a_rejected_solution_is_not_called_a_certificate():
    shown = Page(page.render({}, Result("rejected", "too long")))
    assert "Rejected This solution does not pass" in shown.text
