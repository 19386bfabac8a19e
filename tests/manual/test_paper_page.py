"""The page that maps the paper to the code names only what exists."""

import re
from importlib import import_module

from certroute.solvers.paper import buses, orienteering, tsp_path
from tests.support import ROOT

PAGE = (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")


def test_each_function_on_the_page_exists():
    names = re.findall(r"`((?:solvers|proofs)[\w.]+)\.(\w+)`", PAGE)
    assert len(names) > 20
    assert [n for n in names if not hasattr(import_module(f"certroute.{n[0]}"), n[1])] == []


def test_each_test_on_the_page_exists():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    names = re.findall(r"`(test_\w+)`", PAGE)
    assert len(names) > 20
    assert [name for name in names if f"def {name}(" not in source] == []


def test_the_page_gives_each_method_its_size_limit():
    limits = [orienteering.MAX_NODES] * 2 + [buses.MAX_NODES, buses.MAX_NODES_R2]
    assert list(map(int, re.findall(r"(?:always|nodes) \| (\d+) \|\n", PAGE))) == [
        *limits,
        tsp_path.MAX_NODES,
    ]


def test_the_page_says_up_to_which_size_linprog_runs():
    sizes = [*buses.LINPROG_NODES.values(), tsp_path.LINPROG_NODES]
    assert list(map(int, re.findall(r"\| to (\d+) nodes", PAGE))) == sizes


def test_the_lines_of_the_chain_on_the_page_are_printed(run):
    commands, shown = re.findall(r"```(?:sh|text)\n(.*?)```", PAGE, re.DOTALL)
    for command in commands.splitlines():
        done = run(*(str(ROOT / w) if "/" in w else w for w in command.split()[1:]))
    printed = [line.split() for line in done.out.splitlines()]
    assert [line for line in shown.splitlines() if line.split() not in printed] == []


def test_the_example_on_the_page_runs():
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    assert names["path"].certificate["proof"]["form"] == "degree"
