"""Every menu, key and labelled control of the window is in the manual's pages on the window."""

import re

from PySide6.QtGui import QAction, QShortcut
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QMenu, QTabBar

from ordet.assets import MANUAL
from ordet.formats.tables.grid import grid_of
from ordet.gui.input.mapping_dialog import MappingDialog
from ordet.gui.input.new_dialog import NewDialog
from ordet.gui.input.station_dialog import StationDialog
from ordet.gui.shell.files import examples, read_example
from ordet.gui.state.layouts import FORMS
from ordet.methods.table import METHODS
from ordet.model.settings import Settings

PAGES = ("observations", "window", "menus", "slips", "sun")
OF_EVERY_PROGRAM = {"OK", "Close", "Scroll Left", "Scroll Right"}
FROM_THE_ROWS = r"\d\d|^Differences from|^All \d+ passes|^unnamed"


def plain(text):
    """With no access key, markup, ellipsis or unit."""
    text = re.sub(r" ?\([^()]*\)$", "", text.replace("&", "").replace("…", "").strip())
    return " ".join(text.replace("*", "").replace("`", "").lower().split())


def manual():
    pages = [MANUAL / f"{name}.md" for name in PAGES]
    return "\n".join(page.read_text(encoding="utf-8") for page in pages if page.exists())


def named_in_manual():
    """A name counts where it is set as one: in italics, as a heading or in a first column."""
    text = manual()
    names = re.findall(r"\*([^*\n]+(?:\n[^*\n]+)?)\*", text.replace("**", ""))
    names += re.findall(r"^#+ (.+)", text, re.M)
    for cell in re.findall(r"^\|([^|]+)\|", text, re.M):
        names += [cell, *cell.split(", ")]
    return {plain(name) for name in names}


def missing(names):
    return sorted({plain(name) for name in names if re.search(r"\w", name)} - named_in_manual())


def controls_of(root):
    yield from (one.text() or one.accessibleName() for one in root.findChildren(QAbstractButton))
    yield from (one.text() for one in root.findChildren(QLabel) if one.buddy())
    for bar in root.findChildren(QTabBar):
        yield from map(bar.tabText, range(bar.count()))
    for menu in root.findChildren(QMenu):
        if menu.title() != "Open &Recent":
            menu.aboutToShow.emit()
            yield from (one.text() for one in menu.actions())
    for choice in root.findChildren(QComboBox):
        if choice.count() <= 8:  # a longer list is of places, bodies or frames
            entries = map(choice.itemText, range(choice.count()))
            yield from (one for one in entries if not re.search(FROM_THE_ROWS, one))


def test_every_key_is_in_the_manual(user):
    user.window.show_dialog("manual")
    keys = {one.shortcut().toString() for one in user.window.findChildren(QAction)}
    keys |= {one.key().toString() for one in user.window.findChildren(QShortcut)}
    assert len(keys) > 40
    assert not keys - {""} - set(re.findall(r"[\w+]+", manual()))


def test_every_menu_and_control_is_in_the_manual(user):
    window, names = user.window, set()
    window.files.asks = False
    for tab in window.workspace.tab_names:
        window.workspace.open(tab)
    for title in (title for forms in FORMS.values() for title in forms):
        user.form(title)
        names.add(title)
        names.update(controls_of(window.inputs))
    user.menu("Examples", "Two nights")
    window.workspace.open("residuals")
    for dialog in ("assumptions", "manual", "about"):
        window.show_dialog(dialog)
    NewDialog(window)
    StationDialog(window, ["9001"], {})
    MappingDialog(window, grid_of(["one,two", "1,2"]), Settings(), "")
    window.exports.ask_for_picture(window.orbits.view)
    names.update(controls_of(window))
    user.menu("Tools", "Simulator")
    names.update(controls_of(window.simulator))
    names -= {part for path in examples() for part in read_example(path).title.split(": ", 1)}
    names -= OF_EVERY_PROGRAM | {method.title for method in METHODS.values()}
    assert len(names) > 150
    assert missing(names) == []
    assert missing(["A &Control that is Not There…"]) == ["a control that is not there"]
