import base64
import hashlib
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

import certroute
from certroute.checker.core.task import PROBLEMS
from certroute.strategies import Sample
from certroute.strategies.adapters import NotFoundError, UnsupportedError
from certroute.strategies.fuzz.campaign import Outcome
from certroute.strategies.fuzz.outside import Solver
from certroute.strategies.fuzz.page import page
from certroute.strategies.fuzz.plan import Plan
from certroute.strategies.fuzz.tally import Failure, Tally, attempt
from certroute.strategies.fuzz.trial import Trial
from certroute.strategies.judging import claims_of
from tests.strategies import varied

EVIL = "<script>alert('x')</script>\u202e\x1b"
LINE = Sample.of("tour", [[0, 1, 2], [1, 0, 1], [2, 1, 0]], [0, 6, 2], budget=4)


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.html, self.tags, self.parts = html, [], []
        self.feed(html)
        self.text = " ".join(" ".join(self.parts).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.parts.append(data)


def campaign(*answers, solver="my_solver:solve", factor=None):
    """The page of these ``(sample, answer)``; an answer may be an exception."""
    tallies = {}
    for sample, answer in answers:

        def ask(_, answer=answer):
            if isinstance(answer, Exception):
                raise answer
            return claims_of(answer)

        seen = attempt(Trial(ask, lambda same: same, factor, 1), sample)
        tallies.setdefault(sample.problem, Tally()).add(seen)
    outcome = Outcome(Plan(solver=Solver(solver, False, 5.0)), 7, 1, tallies)
    return Parsed(page(outcome, {name: Path(f"{name}.oplib") for name in outcome.failures}))


def test_the_figures_the_plot_and_the_worst_miss_beside_its_optimum():
    shown = campaign((LINE, [0, 1, 2, 0]), (LINE, [0, 1, 0]), (LINE, NotFoundError()))
    assert "No fault found my_solver:solve on 3 instances" in shown.text
    assert "tour 3 2 1 12.50% 25.00%" in shown.text
    assert re.search(r"gave up.*with value 6\..*An optimum, with value 8\.", shown.text)
    heights = [int(at["cy"]) for tag, at in shown.tags if tag == "circle" and at["r"] == "3"]
    assert heights == [310, 185, 22]  # no gap, half of the axis's 50%, and no route
    assert sum(tag == "polyline" for tag, _ in shown.tags) == 3


def test_a_miss_can_be_replayed_from_the_page_alone(write):
    shown = campaign((LINE, [0, 1, 0]))
    assert "certroute fuzz --replay miss.oplib --solver my_solver:solve" in shown.text
    [text] = [part for part in shown.parts if "EDGE_WEIGHT_SECTION" in part]
    assert certroute.read(write("miss.oplib", text)).task().document == LINE.task().document


def test_a_failure_has_its_message_its_drawing_and_its_replay_command():
    shown = campaign((LINE.changed(budget=3), [0, 1, 2, 0]))
    for words in ("Failed", "over by 1", "breaks a rule", "certroute fuzz --replay tour.oplib"):
        assert words in shown.text


def test_a_campaign_that_skipped_everything_does_not_look_passed():
    shown = campaign((LINE, UnsupportedError("no tours")))
    assert "Nothing was judged" in shown.text
    assert "Skipped 1 instance: no tours" in shown.text


def test_a_worker_that_died_leaves_a_message_alone():
    tallies = {"tour": Tally(failure=Failure("killed"))}
    outcome = Outcome(Plan(solver=Solver("pyvrp", False, 5.0)), 0, 1, tallies)
    assert re.search("Failed PyVRP.*pyvrp 0.*killed", Parsed(page(outcome, {"tour": None})).text)


def test_a_solvers_words_stay_text_and_the_page_loads_nothing():
    shown = campaign((LINE, AssertionError(EVIL)), (LINE, UnsupportedError(EVIL)), solver=EVIL)
    assert shown.text.count("<script>alert(") == 5  # title, heading, skipped, message, replay
    assert not re.search("[\u202e\x1b]", shown.html)
    assert not [tag for tag, at in shown.tags if tag in ("script", "link") or "src" in at]
    style = re.search("(?s)<style>(.*)</style>", shown.html)[1]
    assert base64.b64encode(hashlib.sha256(style.encode()).digest()).decode() in shown.html


@pytest.mark.parametrize("problem", PROBLEMS)
def test_any_routes_can_be_drawn_under_any_constraints(problem):
    for seed, answer in enumerate([[[0, 1, 1, 4], [], [2]], NotFoundError(), [9], [[3, 2]]]):
        sample = Sample.of_task(varied.instance(problem, seed).task())
        shown = campaign((sample, answer))
        assert ("figure", {}) in shown.tags or varied.optimum(sample.task()) is None
