"""What a column's heading says: its words, its unit, and the usual names of each role."""

import re
import unicodedata
from collections.abc import Container, Iterable

from certroute.model.units import known_unit

_THINGS = ("stop", "node", "point", "location", "site", "place", "customer", "client", "station")
_BRACKET = re.compile(r"(?<=.)[(\[]([^()\[\]]*)[)\]]$")


def key(name: str) -> str:
    """A name without its case, accents, punctuation and bracketed unit."""
    letters = unicodedata.normalize("NFKD", name[:100]).casefold()
    return "".join(filter(str.isalnum, _BRACKET.sub("", letters)))


def words(name: str) -> list[str]:
    """The words of a heading, be it written ``ready time``, ``ready_time`` or ``ReadyTime``."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", name[:100])
    return [key(word) for word in re.findall(r"[^\W\d_]+|\d+", spaced)]


def unit_in(name: str) -> str | None:
    """The unit that a heading ends with, as ``stay (min)`` and ``length_km`` do."""
    if key(name) in _BOUNDS or not (last := words(name)[-1:]):
        return None
    return known_unit(last[0])


def stem(name: str) -> str:
    """The key of a heading without its unit, bracketed or not."""
    parts = words(_BRACKET.sub("", name))
    if len(parts) > 1 and unit_in(" ".join(parts)):
        parts = parts[: -2 if parts[-2] == "in" else -1]
    return "".join(parts)


def _joined(*parts: str) -> set[str]:
    """Each way to take one word from every part in turn; ``-`` stands for none."""
    names = {""}
    for part in parts:
        names = {name + word.strip("-") for name in names for word in part.split()}
    return names


def _axis(letter: str, compass: str) -> set[str]:
    others = f"- coord coords coordinate koordinate pos position {_THING}"
    units = _joined(letter, "m km ft feet mi")
    return {compass, compass + "ing"} | units | _joined(letter, others) | _joined(others, letter)


def _angle(names: str) -> set[str]:
    return _joined(f"- gps geo {_THING}", names, "- deg degrees dd wgs84")


def _time(own: str, edge: str) -> set[str]:
    windows = "tw window timewindow time available service visit delivery"
    return _joined(own, "- time times at date by", "- 1") | _joined(windows, "- 1", edge, "- 1")


def _end(names: str) -> set[str]:
    return _joined(names, f"- city zone vertex {_THING}", "- id name no code index")


_THING = " ".join(_THINGS)
_BOUNDS = _joined("tw window timewindow", "min")  # There it is the least, and no minutes.
_PEOPLE = "pupil pupils student students passenger passengers pax rider riders children kids people"
_WEIGHED = "- kg kgs lb lbs t tons tonnes l litres liters m3 units"
_GOODS = (
    "gewicht menge poids colis peso demanda carga cases bins items persons guests employees qty"
)
_HOURS = {"zeitfenster", "offnungszeit", "offnungszeiten", "horaires", "horario", "timeslot"}
_DEPOT_FLAGS = _joined("- is", "depot") | {"isstart"}
_TYPES = _joined(f"- {_THING}", "type kind role category")
_SHAPES = "wkt geometry geom thegeom wktgeom geometrywkt shape"

NAMES = [
    {"name", "nom", "nombre", "nome", "naam", *_joined(_THING, "name")},
    {"label", "city", *_THINGS},
]
KEYS = [{"id"}, _joined(f"{_THING} cust", "id"), _joined(f"{_THING} cust", "no number code")]
COUNTERS = {"no", "nr", "number", "code", "index"}

# For each role, groups of keys. A column from an earlier group is preferred.
USUAL: dict[str, list[set[str]]] = {
    "x": [_axis("x", "east")],
    "y": [_axis("y", "north")],
    "lat": [_angle("lat latitude latitud latitudine breite breitengrad")],
    "lon": [_angle("lon lng long longitude longitud longitudine langengrad")],
    "id": [*KEYS, *NAMES, COUNTERS],
    "reward": [
        {"reward", "rewards"},
        {"score", "scores", "prize", "prizes", "profit", "profits"},
        {"value", "points"},
    ],
}
# The same for the roles that state a constraint, by stem.
CONSTRAINING: dict[str, list[set[str]]] = {
    "load": [
        _joined("- total stop customer", "load loads demand demands bedarf", _WEIGHED)
        | _joined("- n no nb num number noof numof numberof total", _PEOPLE, "- count")
        | {"headcount", "boardings", "schuler", "eleves", "alumnos"},
        _joined("- total order", "weight volume quantity qty", _WEIGHED)
        | _joined("- n num numberof", "parcels packages pallets boxes crates seats", "- count"),
        _joined("- nb total ordered", _GOODS, _WEIGHED, "- count"),
    ],
    "stay": [
        _joined("stay dwell service", "- time times duration")
        | _joined("visit visiting stop unload unloading loading handling boarding", "time duration")
        | {"stays", "timeatstop", "timeonsite", "lengthofstay", "aufenthalt", "servicezeit"},
        {"duration", "dauer", "duree", "duracion"},
        _joined("svc serv process processing", "time")
        | _joined("time", "needed spent")
        | {"besuchsdauer", "standzeit", "aufenthaltsdauer"},
    ],
    "opens": [
        _time("opens open opening ready earliest early release", "start begin open opens from")
        | _joined("tw window timewindow", "min early earliest")
        | _joined("earliest", "start arrival visit", "- time")
        | {"starttime", "fromtime", "openfrom", "notbefore", "offnet"}
    ],
    "closes": [
        _time("closes close closing due latest late deadline", "end close closes to until")
        | _joined("tw window timewindow", "max late latest")
        | _joined("latest", "start arrival visit finish end", "- time")
        | {"endtime", "totime", "openuntil", "opento", "notafter", "schliesst"}
    ],
    "window": [
        _joined("window timewindow tw openinghours openhours businesshours", "- s 1"),
        _HOURS,
    ],
    "required": [
        _joined("- is", "required mandatory compulsory obligatory must", "- visit stop see")
        | {"visitrequired", "require", "forced", "pflicht", "obligatoire", "obligatorio"}
    ],
}

# Both coordinates in one cell.
LAT_FIRST = _joined("- gps geo", "lat latitude", "- and", "lon lng long longitude")
LON_FIRST = _joined("- gps geo", "lon lng long longitude", "- and", "lat latitude")
X_FIRST = _joined("- coord coords pos position", "xy", "- coord coords coordinates")
POSITIONS = (
    _joined("- gps geo map", "coordinates coordinate coords coord position pos location point")
    | _joined(f"gps geo geopoint2d koordinaten coordonnees coordenadas {_SHAPES}")
    | LAT_FIRST
    | LON_FIRST
    | X_FIRST
)

# A table of pairs: the headings of the two ends, with a direction and without.
DIRECTED_ENDS = [
    (
        _end("from origin orig source src start tail input von de depart"),
        _end("to destination dest dst target end head nach ziel vers arrivee"),
    ),
    ({"u"}, {"v"}),
    ({"i"}, {"j"}),
    ({"o"}, {"d"}),
    ({"infid"}, {"nearfid"}),
]
UNDIRECTED_ENDS = [
    (_joined(f"{_THING} city town id", "1 a"), _joined(f"{_THING} city town id", "2 b"))
]
DISTANCES = _joined(
    "- total travel driving drive road walking walk",
    "distance dist length cost time duration weight entfernung distanz",
)
REMARKS = _joined("remark note comment total sum bemerkung remarque", "- s en")

_UNMODELLED = _joined(
    "skill skills pickup pickups dropoff dropoffs delivery deliveries backhaul linehaul vehicle "
    "vehicles truck driver technician capacity precedence predecessor predecessors successor "
    "precede precedes prerequisite before after depends exclusive incompatible forbidden "
    "window windows tw frequency weekday weekdays day days shift break max maximum limit optional "
    "requires requirements refrigerated hazmat demand load deadline due stay dwell required "
    "mandatory earliest latest opens closes opening closing pupils students passengers "
    "amearly amlate slot appointment maxweight maxheight maxload"
)
_DESCRIPTIVE = _joined("address note notes comment comments instructions phone description url")


def constrains(name: str) -> bool:
    """Whether a heading plainly states a constraint, be it one that has no role."""
    said, plain = set(words(name)), re.sub(r"\d|second", "", stem(name))
    if any(plain in group for groups in CONSTRAINING.values() for group in groups):
        return True
    others = {"wheelchair", "wheelchairs", "vehicletype", "dropoff", "pickup", "setup", "setuptime"}
    others |= {"visit", "svc", "wait", "skip", "closed", "arriveby", "kg", "cbm", "weightg"}
    return plain in others or bool(said & _UNMODELLED and not said & _DESCRIPTIVE)


def depots(name: str, cells: Iterable[object]) -> set[int]:
    """The rows that a column marks as the depot: by a flag, as their type, or as their name."""
    marks: Container[str] = ()
    if (said := key(name)) in _DEPOT_FLAGS:
        marks = ("1", "1.0", "true", "yes", "y", "x")
    elif said in _TYPES:
        marks = ("depot", "dépôt", "start")
    elif any(said in group for group in USUAL["id"]):
        marks = ("depot", "dépôt")
    return {v for v, cell in enumerate(cells if marks else ()) if str(cell).lower() in marks}


def names_position(name: str) -> bool:
    """Whether a cell heads both coordinates, and is not itself ``POINT (1 2)``."""
    return key(name) in POSITIONS and not re.search(r"\(\s*[-+.\d]", name)


def ends(header: list[str]) -> tuple[int, int] | None:
    """The columns of a trip's two ends, if the row heads a table of pairs."""
    keys = [key(cell) for cell in header[:100]]
    for sides in (*DIRECTED_ENDS, *UNDIRECTED_ENDS) if len(keys) > 2 else ():
        tails, heads = ([c for c, name in enumerate(keys) if name in side] for side in sides)
        if tails and heads:
            return tails[0], heads[0]
    return None
