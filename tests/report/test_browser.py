"""The page in Chromium, which alone shows whether the policy lets the style through."""

import os
import shutil
import subprocess

import pytest
from PIL import Image

from certroute.report import page
from tests.report.samples import awkward

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --enable-logging=stderr --window-size=500,1100"
)


@pytest.mark.skipif(not CHROMIUM and os.getenv("CI") != "true", reason="chromium is not on PATH")
def test_a_browser_draws_the_styled_page_and_runs_no_name(tmp_path):
    assert CHROMIUM, "chromium is not on PATH, and CI may not skip this test"
    file, picture = tmp_path / "page.html", tmp_path / "page.png"
    file.write_text(page.render(*awkward()), encoding="utf-8")
    command = [CHROMIUM, *FLAGS.split(), f"--user-data-dir={tmp_path / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")
    command += ["--dump-dom", f"--screenshot={picture}", file.as_uri()]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    assert "<title>Proved optimal: 1 bus, the fewest possible</title>" in run.stdout
    assert "<bdi>&lt;script&gt;document.title='ran'&lt;/script&gt;</bdi>" in run.stdout
    assert "CONSOLE" not in run.stderr  # where a breach of the policy or a bad drawing is logged
    with Image.open(picture) as image:
        colours = {bytes(c).hex() for _, c in image.convert("RGB").getcolors(1 << 20)}
    assert {"eaf6f0", "0072b2"} <= colours  # the header's wash, from the style, and the route
