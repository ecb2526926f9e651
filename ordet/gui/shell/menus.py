"""The menus, as data."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from ordet.gui.parts.file_dialogs import png_of
from ordet.gui.parts.theme import THEMES, choose_theme, current_theme
from ordet.gui.shell.files import examples, read_example
from ordet.gui.state import store

if TYPE_CHECKING:
    from ordet.gui.shell.window import Window

Key = QKeySequence.StandardKey


class Item(NamedTuple):
    text: str
    run: Callable[[], object]
    keys: str | Key = ""
    checked: Callable[[], bool] | None = None


class Menu(NamedTuple):
    text: str
    items: "list[Item | Menu | None] | Callable[[], list[Item]]"  # None is a separator; a function fills it when it opens


def _literal(text: str) -> str:
    return text.replace("&", "&&")


def _file(w: "Window") -> Menu:
    files, exports = w.files, w.exports
    export: list[Item | Menu | None] = [
        Item("Report as &PDF…", partial(exports.report, "pdf")),
        Item("Report as &HTML…", partial(exports.report, "html")),
        None,
        *(
            Item(f"Orbit as {kind.upper()}…", partial(exports.orbit, kind))
            for kind in ("csv", "opm", "oem", "tle")
        ),
        None,
        Item("The &3D View as a Picture…", lambda: exports.picture(png_of(w.orbits.view))),
    ]
    return Menu(
        "&File",
        [
            Item("&New", files.new, Key.New),
            Item("&Open…", files.open, Key.Open),
            Menu(
                "Open &Recent",
                lambda: [
                    Item(_literal(str(path)), partial(files.open, path))
                    for path in store.recent_files()
                ],
            ),
            None,
            Item("&Save", files.save, Key.Save),
            Item("Save &As…", files.save_as, "Ctrl+Shift+S"),
            Menu("&Export", export),
            None,
            Item("S&tations…", files.name_stations),
            Item("&Compare with a TLE…", partial(files.load_tle, False)),
            Item("Start the &Fit from a TLE…", partial(files.load_tle, True)),
            Item("Forget the &Known Orbit", files.forget_tle),
            None,
            Item("&Quit", w.close, "Ctrl+Q"),
        ],
    )


def _row_items(w: "Window") -> list[Item]:
    table = w.inputs.table
    return [
        Item("&Copy", w.copy, Key.Copy),
        Item("&Paste", table.paste, Key.Paste),
        Item("&Add Row", table.add_row, "Ctrl+I"),
        Item("Remo&ve Rows", table.remove_rows, "Ctrl+D"),
        Item("&Leave Out or Use", table.toggle_rows, "Ctrl+L"),
        Item("&Keep in the Fit", table.keep_rows, "Ctrl+K"),
    ]


def _view(w: "Window") -> Menu:
    def look(text: str, name: str, keys: str) -> Item:
        return Item(
            text,
            lambda: w.session.set_look(**{name: not getattr(w.session.look, name)}),
            keys,
            lambda: getattr(w.session.look, name),
        )

    return Menu(
        "&View",
        [
            *(
                Item(w.tabs.tabText(k), partial(w.tabs.setCurrentIndex, k), f"Ctrl+{k + 1}")
                for k in range(w.tabs.count())
            ),
            None,
            look("All &Methods", "every_method", "Ctrl+Shift+M"),
            look("All &Digits", "all_digits", "Ctrl+Shift+D"),
            look("&Canonical Units", "canonical", "Ctrl+U"),
            look("&Fan of Orbits", "fan", "Ctrl+F"),
            None,
            Item("&Play or Pause", w.orbits.toggle_play, "Ctrl+P"),
            Item("From the Po&le", partial(w.orbits.view.reset, "pole")),
            Item("Orbit Face &On", partial(w.orbits.view.reset, "face")),
            Item("&Reset the View", w.orbits.reset, "Ctrl+0"),
            None,
            Menu(
                "&Theme",
                lambda: [
                    Item(
                        name.title(),
                        partial(choose_theme, name),
                        checked=partial(str.__eq__, name, current_theme()),
                    )
                    for name in THEMES
                ],
            ),
            Item(
                "Prese&ntation",
                lambda: w.present(not w.session.look.presenting),
                "F5",
                lambda: w.session.look.presenting,
            ),
        ],
    )


def _menus(w: "Window") -> list[Menu]:
    history = Item("&Undo", w.session.undo, Key.Undo), Item("&Redo", w.session.redo, Key.Redo)
    tools: list[Item | Menu | None] = [
        Item(
            "&Simulator",
            w.toggle_simulator,
            "Ctrl+M",
            lambda: w.simulator is not None and w.simulator.isVisible(),
        ),
        Item("S&tudies…", partial(w.show_dialog, "studies")),
        Item("&Assumptions…", partial(w.show_dialog, "assumptions")),
    ]
    return [
        _file(w),
        Menu(
            "&Edit",
            [*history, None, *_row_items(w), None, Item("Copy &TLE", w.exports.copy_tle, "Ctrl+T")],
        ),
        Menu(
            "E&xamples",
            lambda: [
                Item(_literal(read_example(path).title), partial(w.files.open_example, path))
                for path in examples()
            ],
        ),
        _view(w),
        Menu("&Tools", tools),
        Menu(
            "&Help",
            [
                Item("&Manual", partial(w.show_dialog, "manual"), "F1"),
                Item("&About OrDet", partial(w.show_dialog, "about")),
            ],
        ),
    ]


def _action(item: Item, menu: QMenu) -> QAction:
    action = QAction(item.text, menu, checkable=item.checked is not None)
    action.triggered.connect(lambda: item.run())
    if isinstance(item.keys, str):
        action.setShortcut(item.keys)
    else:
        action.setShortcuts(item.keys)
    if checked := item.checked:
        action.setChecked(checked())
    return action


def _fill(
    menu: QMenu, items: "list[Item | Menu | None] | list[Item] | Callable[[], list[Item]]"
) -> None:
    if callable(items):

        def refill() -> None:
            menu.clear()
            menu.addActions([_action(item, menu) for item in items()])

        menu.aboutToShow.connect(refill)
        return
    for item in items:
        if item is None:
            menu.addSeparator()
        elif isinstance(item, Menu):
            _fill(menu.addMenu(item.text), item.items)
        else:
            menu.addAction(action := _action(item, menu))
            if checked := item.checked:
                menu.aboutToShow.connect(
                    partial(lambda action, checked: action.setChecked(checked()), action, checked)
                )


def add_menus(window: "Window") -> None:
    for menu in _menus(window):
        _fill(made := window.menuBar().addMenu(menu.text), menu.items)
        if menu.text == "&Edit":
            texts = [item.text for item in _row_items(window)]
            window.inputs.table.addActions(
                [action for action in made.actions() if action.text() in texts]
            )
