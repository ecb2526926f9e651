"""The menus, as data. Each is given the parts that it works on."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QKeySequence

from ordet.gui.input.station_dialog import name_stations
from ordet.gui.input.table_view import TableView
from ordet.gui.parts.theme import THEMES, choose_theme, current_theme
from ordet.gui.shell.exports import Exports
from ordet.gui.shell.files import Files, example_title, examples
from ordet.gui.shell.menu_builder import SEPARATOR, Command, Entry, Item, LiveMenu, Menu
from ordet.gui.shell.workspace import ELEMENTS, Workspace
from ordet.gui.state import store
from ordet.gui.state.session import Session
from ordet.gui.views.orbit.pane import OrbitPane
from ordet.gui.views.orbit.view import OrbitView
from ordet.scene.aiming import CAMERAS

Key = QKeySequence.StandardKey
ShowDialog = Callable[[str], object]
_ELEMENTS_KEY = 8  # Ctrl+8 shows the elements; the tabs have the other digits


def _literal(text: str) -> str:
    """Double each &, since Qt takes a single one for the mark of an access key."""
    return text.replace("&", "&&")


def _for_satellites(session: Session, item: Item) -> Item:
    return item._replace(offered=lambda: not session.about_sun)


def _can_be_a_tle(session: Session) -> bool:
    """Say whether the orbit is a dated one about the Earth."""
    frame = session.comparison.track.frame if session.comparison else None
    return bool(frame and frame.epoch and frame.regime.is_earth)


def _export_menu(exports: Exports, view: OrbitView) -> Menu:
    def orbit_as(kind: str) -> Item:
        def offered() -> bool:
            if kind in ("tle", "omm"):
                return _can_be_a_tle(exports.session)
            return kind != "mpcorb" or exports.session.about_sun

        return Item(
            f"Orbit as {kind.upper()}…", partial(exports.ask_for_orbit, kind), offered=offered
        )

    entries = [
        Item("Report as &PDF…", partial(exports.report, "pdf")),
        Item("Report as &HTML…", partial(exports.report, "html")),
        SEPARATOR,
        *map(orbit_as, ("csv", "opm", "oem", "tle", "omm", "mpcorb")),
        Item("&Residuals as CSV…", exports.residuals),
        SEPARATOR,
        Item("The &3D View as a Picture…", partial(exports.ask_for_picture, view)),
    ]
    return Menu("&Export", entries)


def file_menu(
    files: Files, exports: Exports, view: OrbitView, new: Command, close: Command
) -> Menu:
    def recent() -> list[Item]:
        paths = store.recent_files()
        return [Item(_literal(str(path)), partial(files.open, path)) for path in paths]

    def has_known_orbit() -> bool:
        sheet = files.session.sheet
        return bool(sheet.reference or sheet.settings.start)

    start = Item("Start the &Fit from a TLE…", partial(files.load_tle, as_start=True))
    entries: list[Entry] = [
        Item("&New…", new, Key.New),
        Item("&Open…", files.open, Key.Open),
        LiveMenu("Open &Recent", recent),
        SEPARATOR,
        Item("&Save", files.save, Key.Save),
        Item("Save &As…", files.save_as, "Ctrl+Shift+S"),
        _export_menu(exports, view),
        SEPARATOR,
        Item("S&tations…", partial(name_stations, files.window, files.session)),
        Item("&Compare with a Known Orbit…", partial(files.load_tle, as_start=False)),
        _for_satellites(exports.session, start),
        Item("Forget the &Known Orbit", files.forget_tle, offered=has_known_orbit),
        SEPARATOR,
        Item("&Quit", close, "Ctrl+Q"),
    ]
    return Menu("&File", entries)


def row_items(table: TableView, copy: Command) -> list[Item]:
    """Return the row commands, which both the Edit menu and the table's own menu show."""
    return [
        Item("&Copy", copy, Key.Copy),
        Item("&Paste", table.paste, Key.Paste),
        Item("&Add Row", table.add_row, "Ctrl+I"),
        Item("Remo&ve Rows", table.remove_rows, "Ctrl+D"),
        Item("&Leave Out or Use", table.toggle_rows, "Ctrl+L"),
        Item("&Keep in the Fit", table.keep_rows, "Ctrl+K"),
        Item("Use for &Gauss, Gibbs and Lambert", table.give_rows, "Ctrl+R"),
        Item("Let &OrDet Pick Their Rows", table.take_rows_back, "Ctrl+Shift+R"),
    ]


def edit_menu(session: Session, rows: list[Item], exports: Exports) -> Menu:
    entries = [
        Item("&Undo", session.undo, Key.Undo),
        Item("&Redo", session.redo, Key.Redo),
        SEPARATOR,
        *rows,
        SEPARATOR,
        Item("Copy &TLE", exports.copy_tle, "Ctrl+T", offered=partial(_can_be_a_tle, session)),
    ]
    return Menu("&Edit", entries)


def examples_menu(files: Files) -> Menu:
    """List the examples by the group that begins each title, as in "Curtis: 5.1, Gibbs"."""
    groups: dict[str, list[Entry]] = {}
    for path in examples():
        group, _, title = _literal(example_title(path)).partition(": ")
        groups.setdefault(group, []).append(Item(title, partial(files.open_example, path)))
    return Menu("E&xamples", [Menu(group, items) for group, items in groups.items()])


def _look_item(session: Session, text: str, name: str, keys: str) -> Item:
    def is_on() -> bool:
        return getattr(session.look, name)

    return Item(text, lambda: session.set_look(**{name: not is_on()}), keys, is_on)


def _theme_item(name: str) -> Item:
    return Item(name.title(), partial(choose_theme, name), checked=lambda: name == current_theme())


def _camera_menu(orbits: OrbitPane) -> Menu:
    rig = orbits.rig

    def camera_item(number: int, name: str) -> Item:
        pick = partial(rig.pick, name)
        item = Item(CAMERAS[name].title, pick, f"Alt+{number}", lambda: rig.name == name)
        return item._replace(offered=partial(orbits.offers, name))

    def switch_axes() -> None:
        rig.set_earth_fixed(not rig.earth_fixed)

    def switch_projection() -> None:
        rig.set_orthographic(not rig.orthographic)

    earth_fixed = Item("&Earth-fixed Axes", switch_axes, "Ctrl+E", lambda: rig.earth_fixed)
    entries = [
        *(camera_item(number, name) for number, name in enumerate(CAMERAS, 1)),
        SEPARATOR,
        _for_satellites(orbits.session, earth_fixed),
        Item("&Orthographic", switch_projection, "Ctrl+G", lambda: rig.orthographic),
    ]
    return Menu("C&amera", entries)


def _pane_items(workspace: Workspace) -> list[Entry]:
    def maximise() -> None:
        workspace.toggle_maximised(workspace.maximised or workspace.frame_in_use())

    def tear_off() -> None:
        workspace.tear_off_from(workspace.frame_in_use())

    return [
        Item("Ma&ximise the Pane", maximise, "F11", lambda: workspace.maximised is not None),
        Item("Tear the Pane &Off", tear_off, "Shift+F11"),
        Item("Restore the &Layout", workspace.restore_defaults),
    ]


def view_menu(
    session: Session, workspace: Workspace, orbits: OrbitPane, present: Callable[[bool], None]
) -> Menu:
    def tab_item(number: int, name: str) -> Item:
        item = Item(workspace.parts[name].title, partial(workspace.open, name), f"Ctrl+{number}")
        return item._replace(offered=lambda: name not in workspace.withheld)

    def switch_methods() -> None:
        session.show_every_method(not session.look.every_method)

    def presenting() -> bool:
        return session.look.presenting

    names = workspace.tab_names
    names.insert(_ELEMENTS_KEY - 1, ELEMENTS)
    entries: list[Entry] = [
        *(tab_item(*one) for one in enumerate(names, 1)),
        SEPARATOR,
        Item("All &Methods", switch_methods, "Ctrl+Shift+M", lambda: session.look.every_method),
        _look_item(session, "All &Digits", "all_digits", "Ctrl+Shift+D"),
        _look_item(session, "&Canonical Units", "canonical", "Ctrl+U"),
        _look_item(session, "Uncertaint&y", "fan", "Ctrl+F"),
        SEPARATOR,
        Item("&Play or Pause", orbits.toggle_play, "Ctrl+P"),
        _camera_menu(orbits),
        Item("&Reset the View", orbits.reset, "Ctrl+0"),
        SEPARATOR,
        *_pane_items(workspace),
        LiveMenu("&Theme", lambda: [_theme_item(name) for name in THEMES]),
        Item("Prese&ntation", lambda: present(not presenting()), "F5", presenting),
    ]
    return Menu("&View", entries)


def tools_menu(toggle_simulator: Command, simulating: Callable[[], bool], show: ShowDialog) -> Menu:
    entries = [
        Item("&Simulator", toggle_simulator, "Ctrl+M", simulating),
        Item("&Assumptions…", partial(show, "assumptions")),
    ]
    return Menu("&Tools", entries)


def help_menu(show: ShowDialog) -> Menu:
    entries = [
        Item("&Manual", partial(show, "manual"), "F1"),
        Item("&About OrDet", partial(show, "about")),
    ]
    return Menu("&Help", entries)
