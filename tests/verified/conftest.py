"""Stand-ins for lake and for the Lean checker's program, which say what a test tells them to."""

import json
import os
import shutil

import pytest

from certroute.verified import building

LAKE = """#!/bin/sh
echo "$1" >> "$STAGE/calls"
if [ "$1" = env ]; then exec cat "$STAGE/axioms"; fi
. "$STAGE/before"
find . -type f | sort > "$STAGE/sources"
mkdir -p .lake/build/bin && cp "$STAGE/program" .lake/build/bin/certroute-verified
"""
PROGRAM = """#!/bin/sh
for file; do
    case $file in
    *lean-toolchain) echo '{"verdict": "unreadable", "unchecked": []}' ;;
    *) cp "$file" "$STAGE/seen"; . "$STAGE/answer" ;;
    esac
done
"""


class Stage:
    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"
        for name, text in {"bin/lake": LAKE, "program": PROGRAM, "calls": "", "before": ""}.items():
            self.put(name, text)
        self.rest_on("propext,\n Quot.sound")

    def put(self, name, text):
        (file := self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
        file.chmod(0o755)

    def read(self, name):
        return (self.folder / name).read_text("utf-8")

    def rest_on(self, axioms):
        said = (f"'{name}' depends on axioms: [{axioms}]\n" for name in building.THEOREMS)
        self.put("axioms", "".join(said))

    def answer(self, verdict, then="", **members):
        line = json.dumps({"verdict": verdict, "unchecked": [], **members})
        self.put("answer", f"echo '{line}'\n{then}")

    @property
    def builds(self):
        return self.read("calls").split().count("build")


@pytest.fixture
def stage(tmp_path, monkeypatch):
    stage = Stage(tmp_path / "stage")
    tools = stage.folder / "tools"  # so that a real lake is never found
    tools.mkdir()
    for name in ("cat", "cp", "find", "mkdir", "sleep", "sort"):
        (tools / name).symlink_to(shutil.which(name))
    monkeypatch.setenv("PATH", f"{stage.folder / 'bin'}{os.pathsep}{tools}")
    monkeypatch.setenv("STAGE", str(stage.folder))
    monkeypatch.setenv("XDG_CACHE_HOME", str(stage.cache))
    return stage
