"""Every relative link, anchor and source path in the manual leads somewhere."""

import re
from collections import Counter
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
SOURCE_PATH = re.compile(r"(certroute|strategies|proofs|tests|benchmarks|examples|docs)/[\w./-]*")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text("utf-8"))


def tokens(page):
    return [token for block in blocks(page) for token in (block, *(block.children or ()))]


def anchors(page):
    """As GitHub names them: lower case, no punctuation, and a number on each repeat."""
    parsed, seen = blocks(page), Counter()
    for at, block in enumerate(parsed):
        if block.type == "heading_open":
            words = (t.content for t in parsed[at + 1].children if t.type != "html_inline")
            name = re.sub(r"[^\w -]", "", "".join(words).lower()).replace(" ", "-")
            yield f"{name}-{seen[name]}" if seen[name] else name
            seen[name] += 1


def links(page):
    for token in tokens(page):
        if token.type in ("html_block", "html_inline"):
            yield from re.findall(r'(?:href|src)="([^"]*)"', token.content)
        elif target := token.attrs.get("href") or token.attrs.get("src"):
            yield target


def broken(page):
    for link in map(unquote, links(page)):
        url = urlsplit(link)
        if url.scheme:
            continue
        target = page.parent / url.path if url.path else page
        anchored = url.fragment and target.suffix == ".md"
        if not target.exists() or (anchored and url.fragment not in anchors(target)):
            yield link


@each_page
def test_the_links_resolve(page):
    assert list(broken(page)) == []


@each_page
def test_the_source_paths_exist(page):
    named = [token.content for token in tokens(page) if token.type == "code_inline"]
    assert [n for n in named if SOURCE_PATH.fullmatch(n) and not (ROOT / n).exists()] == []


def test_broken_links_are_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# It's `here`\n\n# It's here\n\n[a](#its-here) [b](page.md#its-here-1) [c](#gone)\n\n"
        '| d |\n|---|\n| [e](gone.md) |\n\n<img src="gone.png">\n\n```\n[f](code.md)\n```\n'
    )
    assert list(broken(page)) == ["#gone", "gone.md", "gone.png"]
