"""A picture of a checked certificate, as PNG or SVG."""

import io
import textwrap
import threading
import warnings
from itertools import groupby
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.text import Text

from certroute.checker import Verdict
from certroute.errors import InputError
from certroute.report.facts import caveats
from certroute.report.facts.itinerary import Itinerary
from certroute.report.facts.names import columns, escaped, shortened
from certroute.report.facts.statement import Statement, rejection, statement
from certroute.report.picture.chart import WIDTH
from certroute.report.picture.drawing import FAINT, INK, Drawing
from certroute.report.picture.fonts import families_for
from certroute.result import Result

# One unit of the frame is one typographic point.
_HEAD, _FOOT, _EDGE = 84, 64, 20
_LINE, _MOST_CAVEATS, _CAVEAT = 16, 6, "#7a4b00"
_STATUS = {"optimal": "#00664b", "gap": "#005a8c", "infeasible": "#7a4b00", "rejected": "#a4161a"}
_SETTINGS = {
    "svg.fonttype": "none",
    "svg.hashsalt": "certroute",
    "text.parse_math": False,
    "text.color": INK,
}
# Matplotlib takes these settings from the process alone, so they are lent and given back.
_LOCK = threading.Lock()


def render(certificate: Any, verdict: Verdict, format: str) -> bytes:
    """Draw the routes under a line that says what the checker's ``verdict`` proves.

    The same arguments give the same bytes with the same matplotlib and fonts. Of a rejected
    certificate only the reason is shown.

    Raises
    ------
    InputError
        If ``format`` is neither ``"png"`` nor ``"svg"``.
    """
    if format not in ("png", "svg"):
        raise InputError(f"a plot is PNG or SVG, not {format!r}")
    with _LOCK, matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        # An SVG keeps every character as text, for the viewer's fonts to spell.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        result = caveats.result_of(certificate, verdict)
        if verdict.verdict in ("accepted", "infeasible"):
            figure = _map(Itinerary.of(certificate), result)
        else:
            figure = _refusal(result)
        _choose_fonts(figure, format)
        output = io.BytesIO()
        metadata = {"Date": None, "Creator": None} if format == "svg" else {"Software": None}
        figure.savefig(output, format=format, dpi=144, metadata=metadata)
    return output.getvalue()


def _wrapped(text: str, room: int) -> list[str]:
    """Lines of about ``room`` columns."""
    return textwrap.wrap(text, room * len(text) // columns(text)) if text else []


def _caveats(result: Result) -> list[str]:
    every = caveats.doubts(result) + caveats.overrides(result)
    # Each kind has its own allowance, so that many of one cannot crowd another out.
    texts = []
    for label, group in groupby(every, key=lambda caveat: caveat.label):
        own = [shortened(caveat.text, 400) for caveat in group]
        if len(own) > _MOST_CAVEATS:
            own[_MOST_CAVEATS - 1 :] = [f"{len(own) - _MOST_CAVEATS + 1:,} more"]
        texts += [f"{label.capitalize()}: {text}" for text in own]
    return [line for text in texts for line in _wrapped(text, 92)]


def _sheet(height: float, words: Statement, result: Result) -> tuple[Figure, Axes]:
    """A frame under a head that grows with what stands beside the verdict."""
    reason = shortened(result.reason, 400) if words.status == "infeasible" else ""
    lines = [(line, FAINT, "normal") for line in _wrapped(words.subject, 120) or [""]]
    lines += [(line, INK, "normal") for line in _wrapped(reason and f"Reason: {reason}", 120)]
    lines += [(line, _CAVEAT, "bold") for line in _caveats(result)]
    more = _LINE * (len(lines) - 1)
    figure = Figure(figsize=(WIDTH / 72, (_HEAD + more + height) / 72))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(height, -_HEAD - more))
    axes.set_axis_off()
    colour = _STATUS[words.status]
    axes.text(_EDGE, -60 - more, words.badge.upper(), size=12, weight="bold", color=colour)
    axes.text(_EDGE, -34 - more, words.headline, size=min(20, 1150 / len(words.headline)))
    for row, (line, ink, weight) in enumerate(lines):
        axes.text(_EDGE, _LINE * row - 13 - more, line, size=11, color=ink, weight=weight)
    axes.axhline(0, color=colour, linewidth=1.5)
    return figure, axes


def _refusal(result: Result) -> Figure:
    words = rejection(result)
    lines = _wrapped(words.proved[0], 80) + words.limits
    figure, axes = _sheet(40 + 20 * len(lines), words, result)
    for row, line in enumerate(lines):
        axes.text(_EDGE, 32 + 20 * row, line, size=13)
    return figure


def _map(itinerary: Itinerary, result: Result) -> Figure:
    drawing, words = Drawing.of(itinerary), statement(itinerary, result)
    chart = drawing.chart
    figure, axes = _sheet(chart.height + _FOOT, words, result)
    _routes(axes, drawing)
    _nodes(axes, drawing)
    backing = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5}
    for text, x, y, side in drawing.labels(11):
        align = ("center", "left", "right")[side]
        axes.text(x, y, text, size=11, ha=align, va="center", bbox=backing, zorder=2.5)
    if chart.ruler:
        right, y = WIDTH - _EDGE, chart.height + 24
        axes.plot([right - chart.ruler.length, right], [y, y], "|-", color=INK, linewidth=1)
        axes.text(right - chart.ruler.length / 2, y - 6, chart.ruler.text, size=11, ha="center")
    axes.text(_EDGE, chart.height + 50, chart.caption, size=10, color=FAINT)
    corner = (_EDGE - 8, chart.height + 20)
    key = {"bbox_to_anchor": corner, "bbox_transform": axes.transData}
    axes.legend(loc="center left", ncols=5, frameon=False, fontsize=11, handletextpad=0.2, **key)
    return figure


def _routes(axes: Axes, drawing: Drawing) -> None:
    points, lines = drawing.chart.points, drawing.lines
    if not lines:
        return
    axes.add_collection(
        LineCollection(
            [[points[v] for v in line.route] for line in lines],
            colors=[line.colour for line in lines],
            linestyles=[
                (0, [d / 2 for d in line.dashes]) if line.dashes else "-" for line in lines
            ],
            linewidths=drawing.stroke,
        )
    )
    tips = [(arrow, line.colour) for line in lines for arrow in line.arrows]
    axes.add_collection(
        PolyCollection([a for a, _ in tips], facecolors=[c for _, c in tips], linewidths=0)
    )
    for line in lines:
        if line.numbered is None:
            continue
        x, y = points[line.numbered]
        axes.scatter(x, y, (2 * drawing.badge) ** 2, line.colour, edgecolors="white", zorder=4)
        size = drawing.badge * (1.1 if line.number < 100 else 0.85)
        style: dict[str, Any] = {"ha": "center", "va": "center_baseline", "weight": "bold"}
        axes.text(x, y, str(line.number), size=size, color="white", zorder=4, **style)


def _nodes(axes: Axes, drawing: Drawing) -> None:
    task, area = drawing.itinerary.task, (2 * drawing.radius) ** 2

    def mark(nodes: list[int], label: str, area: float, **style: Any) -> None:
        if nodes:
            xs, ys = zip(*(drawing.chart.points[v] for v in nodes), strict=True)
            axes.scatter(xs, ys, area, label=label, **style)

    start = "arrival" if task.side.inbound else "start"
    mark([task.start], start, 196, marker="s", c=INK, edgecolors="white", zorder=5)
    if task.end is not None and task.end != task.start:
        mark([task.end], "end", 150, marker="D", c=INK, edgecolors="white", zorder=5)
    ends = (task.start, task.end)
    stops = {v: line.colour for line in drawing.lines for v in line.route if v not in ends}
    mark(list(stops), "stop", area, c=list(stops.values()), linewidths=0, zorder=3)
    hollow = {"c": "white", "edgecolors": FAINT, "linewidths": drawing.radius / 4}
    mark(drawing.itinerary.unvisited(), "not visited", area, zorder=1, **hollow)


def _choose_fonts(figure: Figure, format: str) -> None:
    """Give the text fonts that can spell it. A PNG shows the code of a character that none can."""
    texts = figure.findobj(Text)
    families, missing = families_for("".join(text.get_text() for text in texts))
    codes = {ord(c): escaped(c) for c in missing if format == "png"}
    for text in texts:
        text.set(text=text.get_text().translate(codes), fontfamily=[*families, "sans-serif"])
