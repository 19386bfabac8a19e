"""Small certificates to report on, and a reader for the pages."""

import random
from html.parser import HTMLParser
from math import atan2, hypot

from certroute import Instance
from certroute.checker import Task, Verdict
from certroute.checker.core.routes import value_of
from certroute.checker.verdict import describe, driven
from tests.support import make_task

AWKWARD = [
    "<script>document.title='ran'</script>",
    "=SUM(A1)",
    r"$x$ $\nonsense{$",
    '"><img src=x onerror=alert(1)>',
    "bell\x07 esc\x1b nul\x00",
    "lone \ud800 \u202eflip",
    "学校前 Школа مدرسة",
    "{{ 7 * 7 }} &amp;",
    "Llanfair" * 60,
]
LINE = [[abs(a - b) for b in (0, 3, -4, 10)] for a in (0, 3, -4, 10)]


def reported(task, routes, *, gap=0, notes=None, **more):
    """A certificate without its proof, and the verdict of a proof that leaves ``gap`` open."""
    value = value_of(task, routes)
    figures = map(task.objective, (value, value + gap if task.maximise else value - gap))
    named = [driven(task, route) for route in routes]
    verdict = Verdict("accepted", None, task.problem, describe(task), named, *figures, **more)
    return {"instance": task.document, "routes": routes, "notes": notes}, verdict


def changed(task, **members):
    return Task({**task.document, **members})


def on_line(problem, limit=20, **members):
    """Four nodes at 0, 3, -4 and 10, with rewards 1, 2, 4 and 8."""
    return changed(make_task(problem, LINE, [1, 2, 4, 8], limit), **members)


def on_points(problem, points, limit=10**9, **members):
    n = len(points)
    return changed(
        on_line(problem, limit),
        ids=members.pop("ids", list(range(1, n + 1))),
        rewards=[1] * n,
        end=n - 1 if problem in ("p2p", "tsp-path") else None,
        distances={"rule": "EUC_2D", "points": [list(p) for p in points], "scale": 1},
        **members,
    )


def on_earth(places, routes, problem="rvrp", **members):
    """Routes among (longitude, latitude) pairs, in metres over the Earth."""
    pairs = [(latitude, longitude) for longitude, latitude in places]
    instance = Instance.from_coordinates(pairs, distance="haversine", problem="rvrp", regret=10**8)
    points = [[round(x * 10**4), round(y * 10**4)] for x, y in places]
    layout = {"points": points, "scale": 10**4, "geographic": True}
    task = changed(instance.task(), problem=problem, **members)
    return reported(task, routes, notes={"layout": layout})


def morning(**units):
    """Two inbound buses at a kilometre a minute. One drives 7 km to Mill, and 3 km to School."""
    matrix = [[0, 30, 40, 100], [3, 0, 70, 70], [4, 7, 0, 140], [10, 70, 140, 0]]
    constraints = {
        "capacity": {"limit": 30, "loads": [0, 12, 18, 5], "scale": 1},
        "stays": [0, 2, 1, 1],
        "ride": 20,
        "inbound": True,
    }
    task = changed(
        make_task("rvrp", matrix, limit=20),
        ids=["School", "Mill", "Église", "Farm"],
        constraints=constraints,
    )
    notes = {"units": {"unit": "km", "speed": "60km/h", "arrive": "8:15"} | units, "clock": True}
    return reported(task, [[0, 1, 2], [0, 3]], notes=notes)


def two_days(routes=((0, 1, 2, 0), (0, 3, 0)), **options):
    """Round trips from 9:00, in minutes. Museum opens at 9:30, so its visitor waits."""
    windows = {"rule": "finish", "opens": [540, 570, 0, 0], "closes": [720, 660, 700, None]}
    constraints = {"stays": [0, 45, 20, 60], "vehicles": 2, "windows": windows, "required": [3]}
    task = on_line("tour", 180, ids=["Hotel", "Museum", "Park", "Fort"], constraints=constraints)
    notes = {"units": {"unit": "min"}, "clock": True}
    return reported(task, list(map(list, routes)), notes=notes, **options)


def with_gaps():
    """Roads from node 1 to 2 and on to 3, one way; nothing leads to 4 or away from it."""
    matrix = [[0, 3, None, None], [None, 0, 7, None], [None, None, 0, None], [None] * 3 + [0]]
    return reported(on_line("rooted", distances={"rule": "matrix", "matrix": matrix}), [[0, 1, 2]])


def awkward(problem="rvrp"):
    """Every awkward name, on a route and as the name of the instance."""
    points = [(100 * (i % 3), 40 * i) for i in range(len(AWKWARD))]
    task = on_points(problem, points, ids=AWKWARD, name=AWKWARD[0] + AWKWARD[2] + AWKWARD[5])
    return reported(task, [list(range(task.n))])


def fleet(stops, buses):
    """Random stops around a school, each bus taking one sector from the inside out."""
    draw = random.Random(1)
    points = [(0, 0)] + [(draw.randint(-900, 900), draw.randint(-700, 700)) for _ in range(stops)]
    around = sorted(range(1, stops + 1), key=lambda v: atan2(*points[v]))
    sectors = [around[k * stops // buses : (k + 1) * stops // buses] for k in range(buses)]
    routes = [[0, *sorted(sector, key=lambda v: hypot(*points[v]))] for sector in sectors]
    return reported(on_points("rvrp", points), routes, gap=buses // 10)


class Page(HTMLParser):
    """A page's elements, its words, and the cells of its tables."""

    def __init__(self, html):
        super().__init__()
        self.elements, self.rows, self._words, self._in_cell = [], [], [], False
        self.feed(html)
        self.text = " ".join("".join(self._words).split())

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))
        if tag == "tr":
            self.rows.append([])
        if tag in ("td", "th"):
            self.rows[-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        if self.lasttag != "style":
            self._words.append(data)
        if self._in_cell:
            self.rows[-1][-1] += data

    def find(self, tag):
        return [attributes for name, attributes in self.elements if name == tag]
