"""The manual's pages hold together, and hold every warning."""

import ast
import re
from pathlib import Path

import pytest

import ordet
from ordet.assets import MANUAL
from ordet.gui.shell.manual import anchor_of

PAGES = {page.name: page.read_text(encoding="utf-8") for page in sorted(MANUAL.glob("*.md"))}
# Where the code stands among the arguments of what makes a warning or a failure.
CODE_PLACES = {"Notice": 0, "OrDetError": 0, "Failure": 1, "say": 0, "__init__": 0}


def headings(page):
    return re.findall(r"^#+ (.+)", PAGES[page], re.M)


def codes_in_source():
    """Those given outright, through a constant, or through a variable named `code`."""
    files = Path(ordet.__file__).parent.rglob("*.py")
    nodes = [node for one in files for node in ast.walk(ast.parse(one.read_bytes()))]
    assigned = [
        (ast.unparse(one.targets[0]), one.value) for one in nodes if type(one) is ast.Assign
    ]
    given = []
    for call in (one for one in nodes if isinstance(one, ast.Call)):
        if (place := CODE_PLACES.get(ast.unparse(call.func).rpartition(".")[2])) is not None:
            given += call.args[place : place + 1]
            given += [one.value for one in call.keywords if one.arg == "code"]
    names = {one.id for one in given if isinstance(one, ast.Name)}
    given += [
        value for name, value in assigned if name in names and (name.isupper() or name == "code")
    ]
    given += [
        side for one in given if isinstance(one, ast.IfExp) for side in (one.body, one.orelse)
    ]
    texts = {one.value for one in given if isinstance(one, ast.Constant)}
    return {one for one in texts if isinstance(one, str) and re.fullmatch(r"[a-z-]+", one)}


def test_every_code_has_its_meaning_and_what_to_do():
    codes = codes_in_source()
    assert {"poor-fit", "bad-input", "internal-error", "repeated-rows"} <= codes
    sections = dict(re.findall(r"^## (\S+)\n(.*?)(?=^## |\Z)", PAGES["warnings.md"], re.M | re.S))
    assert not codes - set(sections)
    for text in sections.values():
        meaning, _, advice = text.partition("**What to do:**")
        assert meaning.strip()
        assert advice.strip()


@pytest.mark.parametrize("page", PAGES)
def test_every_link_and_picture_leads_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        assert (MANUAL / (name or page)).is_file()
        assert not anchor or anchor in map(anchor_of, headings(name or page))


def test_only_the_page_for_contributors_speaks_of_the_shared_cases():
    pages = PAGES | {"README.md": (MANUAL.parent / "README.md").read_text(encoding="utf-8")}
    assert [name for name, text in pages.items() if "../shared" in text] == ["contributing.md"]


def test_the_pictures_are_all_used_and_small_enough_for_the_installers():
    pictures = [one for one in MANUAL.iterdir() if one.suffix in (".png", ".svg")]
    assert all(f"({one.name})" in "".join(PAGES.values()) for one in pictures)
    assert sum(one.stat().st_size for one in pictures) < 1_500_000
