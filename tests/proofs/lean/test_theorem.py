"""Nothing stands between the theorem and the program but Lean itself."""

import re

import pytest

from certroute import InputError
from certroute.verified import building
from tests.support import ROOT

# Each lets a proof go unchecked, changes how a trusted file reads, or has the program run other
# code than the theorem is about.
LOOPHOLES = re.compile(
    r"\b(sorry\w*|admit|axiom|native_decide|bv_decide|ofReduce\w+|implemented_by|extern|export"
    r"|unsafe\w*|partial|opaque|skipKernelTC|initialize|run_cmd|elab\w*|import Lean"
    r"|macro|macro_rules|notation|syntax|infix[lr]?|prefix|postfix|set_option|attribute|csimp|computed_fields"
    r"|builtin_initialize)\b|\+native|#eval|\[init\b"
)
TOKEN = re.compile(r"""/-|-/|--[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'|.""", re.S)


def code_of(text):
    """Lean source without its comments, which nest."""
    kept, depth, at = [], 0, 0
    while at < len(text):
        token = (re.compile("/-|-/|.", re.S) if depth else TOKEN).match(text, at)[0]
        depth += (token == "/-") - (token == "-/" and depth > 0)
        kept.append(" " if depth or token.startswith(("--", "-/")) else token)
        at += len(token)
    return "".join(kept)


def loopholes(text):
    return [found[0] for found in LOOPHOLES.finditer(code_of(text))]


def test_the_search_sees_code_and_not_comments():
    text = """/- sorry /- it's "nested -/ axiom -/ def q := '"' -- unsafe
    def dashes := "--" ++ "/-" @[implemented_by f] def g := by decide +native"""
    assert loopholes(text) == ["implemented_by", "+native"]
    assert len(loopholes("macro_rules notation #eval @[init f] elab_rules set_option")) == 6


def test_the_manual_quotes_the_theorem_and_the_version_as_they_are():
    texts = {name: text.decode() for name, text in building.sources().items()}
    trust, cli = ((ROOT / "docs" / f"{page}.md").read_text("utf-8") for page in ("trust", "cli"))
    theorem, claim = re.findall(r"```lean\n(.*?)\n```", trust, re.S)
    assert f"{theorem} := by\n" in texts["Checker.lean"]
    assert f"{claim}\n\n" in texts["Spec.lean"]
    assert f"lean4={texts['lean-toolchain'].strip().rpartition(':v')[2]}`" in cli


def test_no_source_of_the_program_has_a_loophole():
    texts = {name: text.decode() for name, text in building.sources().items()}
    found = {name: loopholes(text) for name, text in texts.items() if not name.startswith("Oracle")}
    assert {name: words for name, words in found.items() if words} == {}
    assert not any("import Oracle" in texts[name] for name in found)
    assert "import" not in code_of(texts["Spec.lean"])


@pytest.mark.lean
def test_the_theorem_rests_on_the_standard_axioms_alone(program, capsys):
    for name, used in building.axioms(building.project()).items():
        with capsys.disabled():
            print(f"\n{name} depends on the axioms {', '.join(sorted(used))}")
        assert used <= {"propext", "Classical.choice", "Quot.sound"}


@pytest.mark.lean
@pytest.mark.parametrize(
    ("proof", "axiom"), [("sorry", "sorryAx"), ("ours", "ours"), ("by native_decide", "native")]
)
def test_a_build_refuses_a_theorem_with_a_loophole(program, tmp_path, proof, axiom):
    (tmp_path / "lean-toolchain").write_bytes(building.sources()["lean-toolchain"])
    settings = 'name = "x"\ndefaultTargets = ["Checker"]\n[[lean_lib]]\nname = "Checker"\n'
    (tmp_path / "lakefile.toml").write_text(settings)
    theorems = (f"theorem {name} : 1 < 2 := {proof}" for name in building.THEOREMS)
    (tmp_path / "Checker.lean").write_text("\n".join(["axiom ours : 1 < 2", *theorems]))
    with pytest.raises(InputError, match=f"rests on the axioms .*{axiom}"):
        building.compiled(tmp_path)
