"""Every example in the README and the manual runs, and the manual names all that there is."""

import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import NamedTuple

import pytest

import ordet
from ordet.api.options import Options
from ordet.cli import parser
from ordet.cli.main import run
from ordet.model.settings import CHOICES
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^ *(?:\$ )?ordet(?: .*)?$", re.MULTILINE)


class Example(NamedTuple):
    text: str
    words: list[str] | None = None  # of a command; None for Python

    @property
    def opens_window(self):
        if self.words is None or {"--version", "--help"} & set(self.words):
            return False
        return parser.parse(self.words)[0] is None


def examples_of(page):
    found = []
    for language, block in FENCED.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            found.append(Example(inspect.cleandoc(f"\n{block}")))
            continue
        for line in COMMAND.findall(block.replace("\\\n", "")):
            found.append(Example(line, shlex.split(line.lstrip(" $"), comments=True)[1:]))
    return found


def pages_with(wanted):
    chosen = [page for page in PAGES if any(map(wanted, examples_of(page)))]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.name)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Empty, but that a page may name the examples by their place in a checkout."""
    shutil.copytree(ROOT / "resources/examples", tmp_path / "resources/examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("ordet.cli.options.usable_cores", lambda: 1)
    return tmp_path


def work_through(page, window):
    """In order, since one example may use the files and names of those before it."""
    names = {}
    for example in examples_of(page):
        if example.words is None:
            exec(compile(example.text, page.name, "exec"), names)
        elif example.opens_window:
            window(example.words)
        else:
            try:
                status = run(example.words)
            except SystemExit as ending:  # as --help does
                status = ending.code
            assert status == 0, example.text


@pages_with(lambda example: True)
def test_the_examples_run(page, folder):
    def check_only(words):
        file = parser.parse(words)[1].file
        assert file is None or Path(file).exists()

    work_through(page, check_only)


@pytest.mark.slow
@pages_with(lambda example: example.opens_window)
def test_the_examples_open_the_window(page, folder):
    def photograph(words):
        env = os.environ | {"PYTHONPATH": str(ROOT), "XDG_DATA_HOME": str(folder)}
        command = [sys.executable, "-m", "ordet", *words, "--screenshot", "window.png"]
        subprocess.run(command, env=env, check=True, timeout=120)
        (folder / "window.png").unlink()

    work_through(page, photograph)


def test_the_examples_are_found():
    commands = examples_of(ROOT / "docs/command-line.md")
    assert {parser.parse(one.words)[0] for one in commands} == {None, *parser.COMMANDS}
    assert [one.words for one in examples_of(ROOT / "docs/python.md")].count(None) >= 3


def flags_and_choices(built):
    for action in built._actions:
        yield from (word for word in action.option_strings if word not in ("-h", "--help"))
        yield from action.choices or ()


def absent(words, text):
    return [one for one in words if not re.search(rf"(?<![\w-]){re.escape(one)}(?![\w-])", text)]


@pytest.mark.parametrize("command", [None, *parser.COMMANDS])
def test_each_flag_is_on_the_page_beside_its_command(command):
    page = (ROOT / "docs/command-line.md").read_text(encoding="utf-8")
    built = ArgumentParser() if command else parser._window()
    if command:
        parser.COMMANDS[command].add_arguments(built)
    (row,) = re.findall(rf"^\| `ordet {re.escape(command or '[FILE]')}[ `].*", page, re.MULTILINE)
    shared = page.split("## Options of every command that solves")[1].split("\n## ")[0]
    text = f"{row} --output {'' if command in ('simulate', 'study') else shared}"
    assert absent(flags_and_choices(built), text) == []


def test_each_word_that_an_option_takes_is_on_the_page():
    page = (ROOT / "docs/command-line.md").read_text(encoding="utf-8")
    assert absent([word for words in CHOICES.values() for word in words], page) == []


def test_each_name_argument_and_option_of_python_is_on_its_page():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    functions = [one for name in ordet.__all__ if inspect.isfunction(one := getattr(ordet, name))]
    arguments = [name for one in functions for name in inspect.signature(one).parameters]
    assert absent([*ordet.__all__, *arguments, *Options.__annotations__], page) == []
