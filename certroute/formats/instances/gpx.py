"""The waypoints of a GPX file, version 1.0 or 1.1."""

import re
from collections import Counter
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl

from certroute.errors import InputError
from certroute.formats.files.reading import LineError
from certroute.formats.instances import records
from certroute.formats.instances.records import Cells, Record
from certroute.formats.instances.tables.columns import Columns
from certroute.model.decimals import quoted
from certroute.model.distances import check_size

MAX_DEPTH = 100
MAX_LENGTH = 1 << 26  # Older versions of Expat take quadratic time over one long tag.
MAX_TAGS = 3_000_000
_BEGINNING = re.compile(r"\s*+<(\?xml|!DOCTYPE|html|(\w+:)?(gpx|kml)[\s>]|!--[^>]*-->\s*<)", re.I)
_CODE_PAGE = re.compile(
    rb"""<\?xml[^>]*encoding\s*=\s*["'](iso-8859-(?:[1-9]|1[013-6])|windows-125[0-8])["']""", re.I
)
_KINDS = {("gpx", "wpt"): "waypoint", ("gpx", "rte", "rtept"): "route point"}


def is_xml(text: str) -> bool:
    """Whether a text begins as XML or HTML does."""
    return _BEGINNING.match(text[:10_000]) is not None


def encoding(data: bytes) -> str | None:
    """The code page that an XML declaration names. Unicode is told better from the bytes."""
    declared = _CODE_PAGE.match(data[:200])
    return declared[1].decode() if declared else None


class _Points(ContentHandler):
    """Gathers each point's name, the values in its extensions, and those that an option names."""

    def __init__(self, wanted: set[str]) -> None:
        super().__init__()
        self.wanted = wanted | {"name"}
        self.found: dict[str, list[Record]] = {kind: [] for kind in _KINDS.values()}
        self.counts: Counter[str] = Counter()
        self.path: list[str] = []
        self.values: dict[str, str] = {}
        self.depth = 0  # of the point that is open
        self.text: list[str] | None = None  # of the open element, unless it has children

    def line(self) -> int:
        return int(self._locator.getLineNumber())  # type: ignore[attr-defined]

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self.path.append(name.rpartition(":")[2])
        self.text = [] if self.depth else None
        if len(self.path) > MAX_DEPTH:
            raise LineError(self.line(), f"the XML is nested over {MAX_DEPTH} deep")
        if len(self.path) == 2 and self.path[1] in ("rte", "trk"):
            self.counts[self.path[1]] += 1
        if len(self.path) <= 3 and (kind := _KINDS.get(tuple(self.path))):
            points = self.found[kind]
            place = f"line {self.line()}, {kind} {len(points) + 1}"
            position = {role: attrs.get(role, "").strip() for role in ("lat", "lon")}
            self.values, self.depth = {}, len(self.path)
            points.append(Record(place, position, self.values))
            check_size(len(points), matrix=False)

    def characters(self, content: str) -> None:
        if self.text is not None:
            self.text.append(content)

    def endElement(self, name: str) -> None:
        inside = self.path[self.depth :]
        if self.text and inside:
            # Version 1.0 has no <extensions>: other namespaces stand in the point itself.
            extension = inside[0] == "extensions" or (":" in name and len(inside) == 1)
            if extension or (len(inside) == 1 and inside[0].lower() in self.wanted):
                self.values.setdefault(inside[-1], " ".join("".join(self.text).split()))
        if len(self.path) == self.depth:
            self.depth = 0
        self.text = None
        self.path.pop()


def table(text: str, columns: Columns) -> Cells:
    """A stop for each waypoint; where there is none, for each point of the file's one route."""
    if not re.search(r"<(\w+:)?gpx[\s>/]", text):
        raise InputError("this is XML or HTML, but not GPX: save the points as GPX, GeoJSON or CSV")
    if len(text) > MAX_LENGTH or max(text.count("<"), text.count("=")) > MAX_TAGS:
        limits = f"{MAX_LENGTH >> 20} MiB, {MAX_TAGS:,} XML tags and as many attributes"
        raise InputError(f"the file is too large: the limits are {limits}")
    points = _Points({heading.lower() for heading in columns.named.values()})
    _parse(text, points)
    stops, on_routes, counts = points.found["waypoint"], points.found["route point"], points.counts
    if stops:
        unused = f"only waypoints are stops; routes or tracks left out: {counts.total():,}"
        return records.table(stops, columns, [unused] if counts else [])
    if counts["rte"] != 1 or not on_routes:
        held = f"{counts['rte']:,} routes and {counts['trk']:,} tracks"
        raise InputError(f"this GPX file has no waypoints, but {held}: save the stops as waypoints")
    if len(on_routes) > 1 and on_routes[0].position == on_routes[-1].position:
        on_routes.pop()  # A round trip names its start twice.
    taken = "there are no waypoints, so the points of the route are the stops, in any order"
    return records.table(on_routes, columns, [taken])


def _parse(text: str, points: _Points) -> None:
    from defusedxml import DefusedXmlException  # type: ignore[import-untyped]
    from defusedxml.expatreader import create_parser  # type: ignore[import-untyped]

    parser = create_parser(forbid_dtd=True)
    parser.setContentHandler(points)
    points.setDocumentLocator(parser)
    blank = text[: len(text) - len(text.lstrip())]
    if blank:  # Nothing may come before the declaration, but the lines should keep their numbers.
        text = text.lstrip().replace("?>", "?>" + blank, 1)
    try:
        parser.feed(text)
        parser.close()
    except SAXParseException as error:
        cause = f"the XML is damaged or truncated: {quoted(error.getMessage())}"
        raise LineError(error.getLineNumber() or 1, cause) from None
    except DefusedXmlException:
        cause = "GPX has no DOCTYPE or entities, and they are not read: delete the declaration"
        raise LineError(points.line(), cause) from None
