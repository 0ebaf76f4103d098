"""Every `sh` and `python` block of the README and the docs is run, page by page, on a small budget."""

import re
import shlex
from dataclasses import fields

import pytest

from hsats_par.readers.sheets.naming import IGNORE, meanings_of
from hsats_par.search.parameters import ALGORITHMS
from support.commands import ROOT, cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SLOW = ("planners.md", "python.md", "command-line.md", "bounds.md")  # they need more kernels, or many runs


def blocks(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[pytest.mark.slow] * (page.name in SLOW)) for page in PAGES if blocks(page)],
    ids=lambda page: page.name,
)
def test_commands_and_snippets_run(page, monkeypatch):
    monkeypatch.setattr("hsats_par.search.parameters.Parameters.default_iterations", lambda self, jobs: 4)
    monkeypatch.setattr("hsats_par.paper.reproduce.PAPER_RUNS", 1)
    monkeypatch.setattr("hsats_par.parallel.placement.cpus_at_hand", lambda: 1)
    namespace = {}
    for language, code in blocks(page):
        if language == "python":
            exec(code, namespace)
            continue
        for line in code.splitlines():
            program, *arguments = shlex.split(line, comments=True)
            assert program in ("hsats-par", "scripts/run", "scripts/test")
            if program != "scripts/test":
                done = cli(*arguments)
                assert done.code == 0, (line, done.err)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]+)(?:#([^)]+))?\)", page.read_text()):
        assert (page.parent / target).exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


@pytest.mark.parametrize("table", ["jobs", "staff"])
def test_one_table_has_every_column_and_no_other(table):
    text = (ROOT / "docs" / "tables.md").read_text()
    cells = re.findall(rf"^\| (.+?) \| (?:{table}|both) \|", text, re.MULTILINE)
    assert set(re.findall(r"`([a-z_]+)`", " ".join(cells))) == set(meanings_of(table)) - {IGNORE}


def test_each_parameter_is_documented_with_its_default():
    text = (ROOT / "docs" / "algorithms.md").read_text()
    for parameter in (parameter for kind in ALGORITHMS.values() for parameter in fields(kind)):
        assert f"| `{parameter.name}` | {parameter.default:g} |" in text
