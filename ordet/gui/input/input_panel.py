"""The window's left side: the site, a tab for each kind of input, its table, the main settings."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabBar, QWidget

from ordet.earth.time import Instant
from ordet.formats.documents.document import PANELS
from ordet.formats.documents.sheet import column
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.cells import angle_deg
from ordet.formats.tables.columns import Column
from ordet.gui.input.object_picker import ObjectPicker
from ordet.gui.input.setting_fields import setting_choice, setting_field
from ordet.gui.input.site_bar import SiteBar
from ordet.gui.input.table_view import TableView
from ordet.gui.parts.fields import Choice, Tick, TickMenu
from ordet.gui.parts.undo_keys import HistoryKeys
from ordet.gui.parts.widgets import across, button, check_box, down, holder, label
from ordet.gui.state import layouts
from ordet.gui.state.session import Session
from ordet.measurements.kinds.angles import Angles
from ordet.measurements.kinds.state import Position
from ordet.model.regime import REGIMES
from ordet.model.settings import CHOICES
from ordet.tools.outcome import Span

_DIRECTIONS = {
    "Any way": None,
    "Prograde": "prograde",
    "Retrograde": "retrograde",
    "Short way": "short",
    "Long way": "long",
}


_CENTRES = {"About the Earth": None, "About the Sun": "sun"}
_RANGE_PATHS = {"Range is one-way": "one-way", "Range is round-trip": "round-trip"}


class ExtraColumns(TickMenu):
    """The button that adds optional columns, and says which kind the elevations are."""

    def __init__(self, session: Session) -> None:
        super().__init__("More", self.ticks, "More columns: refraction, accuracies and biases")
        self._session = session

    def ticks(self) -> list[Tick | str]:
        columns = self._session.sheet.columns
        fields = {column(name).field for name in columns}
        ticks: list[Tick | str] = []
        if layouts.lone_elevation(columns):
            is_apparent = layouts.APPARENT_EL in fields
            ticks.append(Tick("Elevations are apparent (refracted)", is_apparent, self._refracted))
        extras = layouts.extras(columns).items()
        return ticks + [
            Tick(title, one in fields, partial(self._switch, one)) for one, title in extras
        ]

    def _refracted(self, on: bool) -> None:
        field = layouts.APPARENT_EL if on else layouts.TRUE_EL
        self._session.edit(layouts.with_elevations_as(self._session.sheet, field))

    def _switch(self, field: str, on: bool) -> None:
        self._session.edit(layouts.with_extra(self._session.sheet, field, on))


class _Interval(NamedTuple):
    from_time: Instant | float | None = None
    to_time: Instant | float | None = None


_ALL_TIME = _Interval()


def _pass_options(passes: Sequence[Span], plural: str) -> dict[str, _Interval]:
    options = {f"All {len(passes)} {plural}": _ALL_TIME}
    for first, last, count in passes:
        to_the_minute = first.plain(0)[: len("2000-01-01 12:00")]
        rows = "rows" if count > 1 else "row"
        options[f"{to_the_minute}, {count} {rows}"] = _Interval(first, last)
    return options


def _sidereal_deg(text: str) -> float:
    return angle_deg(text, Column("lst_deg"))


class InputPanel(QWidget):
    more_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._history_keys = HistoryKeys(self)
        self.table = TableView(session)
        self.site = SiteBar(lambda site: session.set_site(site, self.site.fault))
        self.tabs = QTabBar()
        self.tabs.setDrawBase(False)
        for panel in PANELS:
            self.tabs.addTab(layouts.PANEL_TITLES[panel])
        self.tabs.currentChanged.connect(self._tab_chosen)
        self.form = Choice({}, self._form_chosen, "What each row holds")
        self.clock = Choice({}, self._clock_chosen, "How the rows are timed")
        about = "Which transfers between two positions are wanted"
        self.direction = setting_choice(session, "direction", _DIRECTIONS, about)
        self.objects = ObjectPicker(self._object_chosen)
        self.passes = Choice({}, self._pass_chosen, "The pass to solve", characters=14)
        self.passes.setPlaceholderText("A span of time")
        self.range_path = Choice(_RANGE_PATHS, self._range_path_chosen)
        self._picks = holder(across(self.objects, self.passes, self.range_path))
        self._epoch = self._epoch_row()
        self.extras = ExtraColumns(session)
        about = "What the object goes round: the Sun, for an asteroid or a comet"
        self.centre = Choice(_CENTRES, lambda body: session.set(body=body), about)
        self.centre.setAccessibleName("Centre")
        forms = across(self.centre, self.form, self.clock, self.direction, None, self.extras)
        above = (self.site, self.tabs, forms, self._epoch, self._picks)
        self.setLayout(down(*above, self.table, self._settings_row(), grow=self.table))
        for part in (self._in_space, self._picks, self._epoch, self.direction):
            part.hide()
        session.opened.connect(self._opened)
        session.edited.connect(self._edited)
        session.shown.connect(self._solved)

    def _epoch_row(self) -> QWidget:
        session = self.session
        about = "The date of t = 0, and the date at which the sidereal time holds"
        epoch = setting_field(session, "epoch", "date and time", about, parse_time, characters=18)
        about = "Greenwich sidereal time at that date: 99.87 or 6h 39m 28s"
        gst = setting_field(session, "gst_deg", "by date", about, _sidereal_deg, characters=9)
        gst_label = label("Greenwich sidereal (°)", gst)
        return holder(across(label("Epoch", epoch), epoch, gst_label, gst, grow=epoch))

    def _from_site_row(self) -> QWidget:
        models = {"auto": None} | {name: name for name in CHOICES["model"]}
        about = "The Earth model: precise for dated rows, textbook for the rest"
        model = setting_choice(self.session, "model", models, about)
        about = "The 1σ of every angle, in arcseconds. Empty: as the rows state, or as assumed."
        self.accuracy = setting_field(self.session, "sigma_arcsec", "", about, characters=5)
        accuracy_label = label("&Accuracy (″)", self.accuracy)
        self._model = holder(across(label("&Model", model), model))
        return holder(across(self._model, accuracy_label, self.accuracy))

    def _in_space_row(self) -> QWidget:
        bodies = {"Earth": None} | {name.title(): name for name in REGIMES if name != "earth"}
        body = setting_choice(self.session, "body", bodies, "The central body")
        assumed = f"{Position.usual_sigma:g}"
        about = "The 1σ of every position, in km"
        sigma = setting_field(self.session, "sigma_range_km", assumed, about, characters=5)
        return holder(across(label("&Body", body), body, label("&Accuracy (km)", sigma), sigma))

    def _settings_row(self) -> QWidget:
        session = self.session
        self._from_site = self._from_site_row()
        self._in_space = self._in_space_row()
        about = "A time of flight in seconds, forward or back: also give the orbit that much later"
        after = setting_field(session, "after_s", "none", about, characters=6)
        about = "The frame, forces, constants and accuracies in use"
        more = button("Assumptions…", self.more_wanted.emit, about)
        about = "For an exercise that gives Greenwich sidereal time at a reference date"
        self.by_hand = check_box("Sidereal time by hand", lambda _on: self._edited(), about)
        self.by_hand.clicked.connect(lambda on: None if on else session.set(gst_deg=None))
        upper = across(self._from_site, self._in_space, None, more)
        lower = across(label("Time of f&light (s)", after), after, None, self.by_hand)
        return holder(down(upper, lower))

    def _opened(self) -> None:
        self.site.show_site(self.session.sheet.settings.site, anyway=True)
        self.by_hand.setChecked(False)

    def _object_chosen(self, name: str) -> None:
        self.session.set(object=name, from_time=None, to_time=None)
        rows = enumerate(self.session.sheet.rows, 1)
        if number := next((number for number, row in rows if row.text("object") == name), None):
            self.table.show_row(number)

    def _pass_chosen(self, interval: _Interval) -> None:
        self.session.set(from_time=interval.from_time, to_time=interval.to_time)

    def _range_path_chosen(self, path: str) -> None:
        self.session.edit(self.session.sheet.with_range_path(path))

    def _tab_chosen(self, index: int) -> None:
        if PANELS[index] != self.session.document.panel:
            self.session.show_panel(PANELS[index])

    def _form_chosen(self, form: str) -> None:
        sheet = self.session.sheet
        columns = layouts.switched(sheet.columns, self.session.document.panel, form=form)
        sheet = sheet.with_columns(columns)
        filled = tuple(row for row in sheet.rows if any(map(row.text, sheet.columns)))
        one_row_is_enough = sum("rate" in name for name in sheet.columns) >= layouts.VECTOR_PARTS
        if one_row_is_enough and len(filled) <= 1:
            sheet = replace(sheet, rows=filled)
        self.session.edit(sheet)

    def _clock_chosen(self, clock: str) -> None:
        sheet = self.session.sheet
        columns = layouts.switched(sheet.columns, self.session.document.panel, clock=clock)
        self.session.edit(sheet.with_columns(columns))

    def _edited(self) -> None:
        sheet = self.session.sheet
        panel = self.session.document.panel
        settings = sheet.settings
        in_space = panel in ("positions", "state")
        self.tabs.setCurrentIndex(PANELS.index(panel))
        self.site.show_site(settings.site)
        forms, clocks = layouts.FORMS[panel], layouts.clocks(panel)
        for choice, options in ((self.form, forms), (self.clock, clocks)):
            choice.offer({title: title for title in options})
            choice.setPlaceholderText("As in the file" if choice is self.form else "No times")
            choice.show_value(layouts.chosen(options, sheet.columns))
        self.form.setVisible(len(forms) > 1)
        self.direction.setVisible(panel == "positions")
        self.extras.setVisible(not in_space)
        self._from_site.setVisible(not in_space)
        self._in_space.setVisible(in_space)
        self.centre.setVisible(panel == "radec" or (self.session.about_sun and not in_space))
        self.centre.show_value("sun" if self.session.about_sun else None)
        self._model.setVisible(not self.session.about_sun)
        turned = not (in_space or self.session.about_sun) and "lst" not in sheet.columns
        self.by_hand.setVisible(turned)
        self.by_hand.setChecked(self.by_hand.isChecked() or settings.gst_deg is not None)
        needs_epoch = turned and (self.by_hand.isChecked() or "time" not in sheet.columns)
        needs_epoch |= self.session.about_sun and not in_space and "time" not in sheet.columns
        self._epoch.setVisible(needs_epoch or settings.epoch is not None)
        of_stars = sheet.settings.regime().sighting_arcsec
        assumed = of_stars if "ra" in sheet.columns else Angles.usual_sigma
        stated = "sigma_arcsec" in sheet.columns
        self.accuracy.setPlaceholderText("stated" if stated else f"{assumed:g}")
        self.range_path.show_value(settings.range_path or "one-way")

    def _solved(self) -> None:
        outcome = self.session.outcome
        sheet = self.session.sheet
        span = _Interval(sheet.settings.from_time, sheet.settings.to_time)
        self.objects.offer(outcome.objects, outcome.object)
        self.passes.offer(_pass_options(outcome.passes, sheet.style.regime.words.passes))
        self.passes.show_value(span)
        wanted = {
            self.objects: len(outcome.objects) > 1,
            self.passes: len(outcome.passes) > 1 or span != _ALL_TIME,
            self.range_path: sheet.two_way_range,
        }
        for choice, visible in wanted.items():
            choice.setVisible(visible)
        self._picks.setVisible(any(wanted.values()))
