import io
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import pytest
from PIL import Image

from certroute import InputError
from certroute.checker import Verdict
from certroute.report import plot
from certroute.report.picture.drawing import COLOURS
from certroute.report.picture.fonts import families_for
from tests.report.samples import AWKWARD, awkward, fleet, on_line, on_points, reported

pytestmark = pytest.mark.filterwarnings("error")
SVG = "{http://www.w3.org/2000/svg}"


def words(certificate, verdict):
    root = ElementTree.fromstring(plot.render(certificate, verdict, "svg"))
    assert not list(root.iter(SVG + "script"))
    return [element.text for element in root.iter(SVG + "text")]


def test_a_png_shows_each_route_in_its_own_colour():
    image = Image.open(io.BytesIO(plot.render(*fleet(9, 3), "png")))
    used = {"#" + bytes(colour[:3]).hex() for _, colour in image.getcolors(1 << 20)}
    assert image.format == "PNG"
    assert used & set(COLOURS[:5]) == set(COLOURS[:3])


@pytest.mark.parametrize("format", ["png", "svg"])
def test_the_bytes_depend_on_no_setting_and_none_is_changed(format):
    first = plot.render(*awkward(), format)
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight", "font.size": 40}):
        before = dict(matplotlib.rcParams.copy())
        assert plot.render(*awkward(), format) == first
        assert dict(matplotlib.rcParams.copy()) == before


def test_pyplot_is_never_loaded():
    script = (
        "import sys; from certroute.checker import Verdict; from certroute.report import plot;"
        "plot.render(None, Verdict('rejected'), 'png'); print('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_names_stay_text():
    shown = words(*awkward())
    assert {*AWKWARD[1:3], *AWKWARD[6:8], r"bell\x07 esc\x1b nul\x00"} <= set(shown)
    assert {"<script>document.title=…", "LlanfairLlanfairLlanfai…"} <= set(shown)


def test_a_png_spells_out_a_character_that_no_font_has():
    def png(name):
        return plot.render(*reported(on_points("rooted", [(0, 0)], name=name), [[0]]), "png")

    assert families_for("a\U000e0fff") == (["DejaVu Sans"], {"\U000e0fff"})
    assert png("\U000e0fff") == png(r"\U000e0fff")


def test_sixty_buses_are_numbered_under_the_gap():
    shown = words(*fleet(120, 60))
    assert {"60 buses; any plan needs at least 54 buses", *map(str, range(1, 61))} <= set(shown)
    assert "PROVED OPTIMAL" not in shown


def test_an_infeasible_instance_is_drawn_without_a_route():
    certificate = {"instance": on_line("p2p", 1).document, "routes": []}
    shown = words(certificate, Verdict("infeasible", "too far"))
    assert {"PROVED INFEASIBLE", "start", "end"} <= set(shown)
    assert "stop" not in shown


def test_a_rejection_shows_its_reason_and_no_map():
    shown = words(awkward()[0], Verdict("rejected", "bound: $wrong$\x00"))
    assert "REJECTED" in shown
    assert r"bound: $wrong$\x00" in " ".join(shown)
    assert "start" not in shown


def test_another_format_is_refused():
    with pytest.raises(InputError, match="PNG or SVG"):
        plot.render(*awkward(), "pdf")
