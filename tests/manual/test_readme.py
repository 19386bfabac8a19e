"""The README's examples, run as they stand. A ``text`` block is the output of the block before."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from certroute.strategies import Sample, assert_as_claimed
from tests.support import ROOT

pytestmark = pytest.mark.usefixtures("beside_the_examples")

BLOCKS = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
EXAMPLES = [
    (language, code, shown if kind == "text" else None)
    for (language, code), (kind, shown) in zip(BLOCKS, [*BLOCKS[1:], ("", "")], strict=True)
    if language != "text"
]


def examples(language, word, without=None):
    found = [
        pytest.param(code, shown, id=str(number))
        for number, (kind, code, shown) in enumerate(EXAMPLES)
        if kind == language and word in code and not (without and without in code)
    ]
    assert found, f"the README has no example with {word!r}"
    return pytest.mark.parametrize(("code", "shown"), found)


def typed(code, run):
    """The runs of a block's certroute commands. Installing and testing are CI's to try."""
    for command in re.split(r"\n|&&", code):
        program, *arguments = shlex.split(command, comments=True) or [None]
        if program == "echo":
            Path(arguments[-1]).write_text(arguments[0] + "\n")
        elif program in ("certroute", ".venv/bin/certroute"):
            yield run(*arguments)
        else:
            assert program in (None, "python3", ".venv/bin/pip", ".venv/bin/python")


def assert_shows(shown, output):
    """A line of three dots stands for any lines."""
    for part in shown.split("...\n"):
        assert part in output
        output = output.partition(part)[2] if part else output


@examples("sh", "certroute ", without="certroute fuzz")
def test_the_commands_print_what_is_shown(code, shown, run):
    runs = list(typed(code, run))
    assert {each.code for each in runs} == {1 if "rejected" in (shown or "") else 0}
    if shown:
        assert runs[-1].out == shown


@examples("sh", "certroute fuzz")
def test_the_campaign_finds_a_failure_like_the_one_shown(code, shown, run):
    """Which instance it finds depends on Hypothesis's version, so the one shown is tried apart."""

    def shape(text):
        return re.sub(r"\[[][\d, ]*\]|\b[0-9a-f]{8}\b|\d+", "#", text)

    (campaign,) = typed(code, run)
    assert campaign.code == 1
    assert_shows(shape(shown), shape(campaign.out))
    assert "<failure" in Path("fuzz.xml").read_text()

    sample = eval(re.search(r"Sample\.of\(.*\)", shown)[0], {"Sample": Sample})
    with pytest.raises(AssertionError) as error:
        assert_as_claimed(sample, runpy.run_path("examples/greedy.py")["solve"](sample))
    assert f"    {error.value}\n" in shown


@examples("python", "def test_")
def test_pytest_shrinks_to_the_instance_shown(code, shown):
    Path("test_mine.py").write_text(code)
    command = [sys.executable, "-m", "pytest", "--certroute-profile=ci", "test_mine.py"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 1
    assert_shows(shown, done.stdout)


@examples("python", "print(")
def test_the_python_runs(code, shown, capsys):
    exec(code, {})
    assert capsys.readouterr().out.startswith(shown or "60 [['Station', ")


def test_the_script_draws_the_picture():
    """Pixels differ with the fonts, so only the frames are compared."""
    with pytest.raises(SystemExit) as stop:
        runpy.run_path(ROOT / "docs" / "picture.py")["draw"](Path("new.png"))
    assert not stop.value.code
    with Image.open("new.png") as new, Image.open(ROOT / "docs" / "sights.png") as kept:
        assert new.size == kept.size, "run docs/picture.py"
