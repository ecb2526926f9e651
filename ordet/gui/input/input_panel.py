"""The window's left side: the form that the rows have, their table, and what that form needs."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from ordet.earth.time import Instant
from ordet.formats.documents.document import Document
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.cells import angle_deg
from ordet.formats.tables.columns import Column
from ordet.gui.input.object_picker import ObjectPicker
from ordet.gui.input.setting_fields import setting_field, typed_reader
from ordet.gui.input.site_bar import SiteBar
from ordet.gui.input.table_view import TableView
from ordet.gui.input.transfer_bar import TransferBar
from ordet.gui.parts.fields import Choice, Tick, TickMenu
from ordet.gui.parts.undo_keys import HistoryKeys
from ordet.gui.parts.widgets import across, button, down, holder, label
from ordet.gui.state import layouts
from ordet.gui.state.session import Session
from ordet.measurements.kinds.angles import Angles
from ordet.measurements.kinds.state import Position
from ordet.model.regime import EARTH, REGIMES, SUN
from ordet.tools.outcome import Span

_RANGE_PATHS = {"Range is one-way": "one-way", "Range is round-trip": "round-trip"}
_BY_HAND, _PROPAGATE = "Sidereal time by hand", "Propagate by a time"
_SETTING_OF = {_BY_HAND: "gst_deg", _PROPAGATE: "after_s"}


class _Form(NamedTuple):
    panel: str
    title: str | None  # None stands for the columns of a file that fit no form.


def _form_options(document: Document) -> dict[str, _Form]:
    options: dict[str, _Form] = {}
    for panel, forms in layouts.FORMS.items():
        options |= {title: _Form(panel, title) for title in forms}
        if panel in document.sheets and not layouts.chosen(forms, document.sheets[panel].columns):
            options[f"{next(iter(forms))}, as in the file"] = _Form(panel, None)
    return options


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
        self._asked: set[str] = set()  # the optional fields that were ticked under More
        self._lacks_site = False  # A row has been found that has no site of its own.
        self._forms = self._form_row()
        self.site = SiteBar(lambda site: session.set_site(site, self.site.fault))
        self._epoch = self._epoch_row()
        self.objects = ObjectPicker(self._object_chosen)
        self.passes = Choice({}, self._pass_chosen, "The pass to solve", characters=14)
        self.passes.setPlaceholderText("A span of time")
        self.range_path = Choice(_RANGE_PATHS, self._range_path_chosen)
        self._picks = holder(across(self.objects, self.passes, self.range_path))
        self.table = TableView(session)
        self.count_seconds = button("Take the Times as Seconds", self._count_seconds)
        self.transfer = TransferBar(session)
        self._after = self._after_row()
        self._settings = self._settings_row()
        above = (self._forms, self.site, self._epoch, self._picks)
        below = (self.count_seconds, self.transfer, self._after, self._settings)
        self.setLayout(down(*above, self.table, *below, grow=self.table))
        self._picks.hide()
        session.opened.connect(self._opened)
        session.edited.connect(self._edited)
        session.shown.connect(self._solved)

    def _form_row(self) -> QWidget:
        self.form = Choice({}, self._form_chosen, "What each row holds", characters=15)
        self.form.setMaxVisibleItems(20)
        self.clock = Choice({}, self._clock_chosen, "How the rows are timed")
        self.clock.setPlaceholderText("No times")
        about = "Kilometres and seconds, or the canonical units DU and TU"
        self.units = Choice({"km": False, "DU": True}, self._units_chosen, about)
        return holder(across(self.form, self.clock, self.units, grow=self.form))

    def _epoch_row(self) -> QWidget:
        session = self.session
        about = "The date of t = 0, and the date at which the sidereal time holds"
        epoch = setting_field(session, "epoch", "date and time", about, parse_time, characters=18)
        about = "Greenwich sidereal time at that date: 99.87 or 6h 39m 28s"
        gst = setting_field(session, "gst_deg", "by date", about, _sidereal_deg, characters=9)
        self._gst = holder(across(label("Greenwich sidereal (°)", gst), gst))
        return holder(across(label("Epoch", epoch), epoch, self._gst, grow=epoch))

    def _after_row(self) -> QWidget:
        about = "Also give the orbit this much later, or earlier: 3600, 45 min or 2 TU"
        read = typed_reader(self.session, "t_s")
        after = setting_field(self.session, "after_s", "none", about, read, characters=9)
        return holder(across(label("&Propagate by (s)", after), after, None))

    def _settings_row(self) -> QWidget:
        session = self.session
        self.body = Choice({}, self._body_chosen, "What the object goes round")
        self.body.setPlaceholderText("About a point mass")
        about = "The 1σ of every angle, in arcseconds. If it is empty, the rows' own is used."
        self.accuracy = setting_field(session, "sigma_arcsec", "", about, characters=5)
        self._of_angles = holder(across(label("&Accuracy (″)", self.accuracy), self.accuracy))
        assumed, about = f"{Position.usual_sigma:g}", "The 1σ of every position, in km"
        sigma = setting_field(session, "sigma_range_km", assumed, about, characters=5)
        self._of_positions = holder(across(label("&Accuracy (km)", sigma), sigma))
        self.extras = TickMenu("More", self._ticks, "More columns, fields and settings")
        return holder(across(self.body, self._of_angles, self._of_positions, None, self.extras))

    def _is_asked(self, title: str) -> bool:
        is_set = getattr(self.session.sheet.settings, _SETTING_OF[title]) is not None
        return is_set or title in self._asked

    def _ticks(self) -> list[Tick | str]:
        columns = self.session.sheet.columns
        fields = layouts.fields_of(columns)
        titles = [_PROPAGATE] * (not layouts.fixes_an_orbit(columns))
        titles += [_BY_HAND] * self._earth_turns_by_date
        ticks: list[Tick | str] = [Tick("Assumptions…", None, lambda _on: self.more_wanted.emit())]
        ticks += [Tick(one, self._is_asked(one), partial(self._ask, one)) for one in titles]
        if layouts.lone_elevation(columns):
            is_apparent = layouts.APPARENT_EL in fields
            ticks.append(Tick("Elevations are apparent (refracted)", is_apparent, self._refracted))
        extras = layouts.extras(columns).items()
        return ticks + [
            Tick(title, one in fields, partial(self._add_column, one)) for one, title in extras
        ]

    def _ask(self, title: str, on: bool) -> None:
        self._asked = self._asked | {title} if on else self._asked - {title}
        if not on:
            self.session.set(**{_SETTING_OF[title]: None})
        self._edited()

    def _refracted(self, on: bool) -> None:
        field = layouts.APPARENT_EL if on else layouts.TRUE_EL
        self.session.edit(layouts.with_elevations_as(self.session.sheet, field))

    def _add_column(self, field: str, on: bool) -> None:
        self.session.edit(layouts.with_extra(self.session.sheet, field, on))

    def _opened(self) -> None:
        self.site.show_site(self.session.sheet.settings.site, anyway=True)
        self._asked, self._lacks_site = set(), False

    def _object_chosen(self, name: str) -> None:
        self.session.set(object=name, from_time=None, to_time=None)
        rows = enumerate(self.session.sheet.rows, 1)
        if number := next((number for number, row in rows if row.text("object") == name), None):
            self.table.show_row(number)

    def _pass_chosen(self, interval: _Interval) -> None:
        self.session.set(from_time=interval.from_time, to_time=interval.to_time)

    def _range_path_chosen(self, path: str) -> None:
        self.session.edit(self.session.sheet.with_range_path(path))

    def _body_chosen(self, name: str) -> None:
        self.session.set(body=None if name == EARTH.name else name, mu=None, radius_km=None)

    def _form_chosen(self, form: _Form) -> None:
        session = self.session
        if form.panel != session.document.panel:
            session.show_panel(form.panel)
        shown = layouts.chosen(layouts.FORMS[form.panel], session.sheet.columns)
        if form.title and form.title != shown:
            session.edit(layouts.with_form(session.sheet, form.panel, form.title))

    def _clock_chosen(self, clock: str) -> None:
        session = self.session
        session.edit(layouts.with_clock(session.sheet, session.document.panel, clock))

    def _count_seconds(self) -> None:
        clocks = layouts.clocks(self.session.document.panel, self.session.sheet.columns)
        self._clock_chosen(next(title for title, names in clocks.items() if "t_s" in names))

    def _units_chosen(self, canonical: bool) -> None:
        sheet = self.session.sheet
        self.session.edit(sheet.with_columns(layouts.in_units(sheet.columns, canonical)))

    @property
    def _needs_site(self) -> bool:
        return layouts.needs_site(self.session.document.panel, self.session.sheet.columns)

    @property
    def _earth_turns_by_date(self) -> bool:
        session = self.session
        return self._needs_site and not session.about_sun and "lst" not in session.sheet.columns

    def _show_form(self) -> None:
        document = self.session.document
        panel, columns = document.panel, document.sheet.columns
        self.form.offer(_form_options(document))
        self.form.show_value(_Form(panel, layouts.chosen(layouts.FORMS[panel], columns)))
        clocks = layouts.clocks(panel, columns)
        self.clock.offer({title: title for title in clocks})
        self.clock.show_value(layouts.chosen(clocks, columns))
        self.units.show_value(document.sheet.canonical)
        self.units.setVisible(layouts.in_units(columns, True) != layouts.in_units(columns, False))
        self.count_seconds.setVisible(bool(layouts.counts_seconds(document.sheet)))

    def _show_settings(self) -> None:
        sheet, panel = self.session.sheet, self.session.document.panel
        regime, in_space = sheet.style.regime, panel in ("positions", "state")
        bodies = REGIMES.values() if in_space else (EARTH, SUN)
        self.body.offer({f"About {one.title}": one.name for one in bodies})
        self.body.show_value(regime.name)
        self.body.setVisible(in_space or panel == "radec" or not regime.is_earth)
        self._of_angles.setVisible(not in_space)
        self._of_positions.setVisible(in_space)
        assumed = regime.sighting_arcsec if panel == "radec" else Angles.usual_sigma
        stated = "sigma_arcsec" in sheet.columns
        self.accuracy.setPlaceholderText("stated" if stated else f"{assumed:g}")
        self.range_path.show_value(sheet.settings.range_path or "one-way")

    def _edited(self) -> None:
        """Show the controls that apply to these rows, and no others."""
        sheet, has_room = self.session.sheet, not self.session.look.presenting
        self._show_form()
        self._show_settings()
        self.site.show_site(sheet.settings.site)
        by_hand = self._earth_turns_by_date and self._is_asked(_BY_HAND)
        lacks_date = self._needs_site and "time" not in sheet.columns
        lacks_date &= self._earth_turns_by_date or self.session.about_sun
        has_own_sites = sheet.settings.site is None and "lat_deg" in sheet.columns
        wanted = {
            self._forms: True,
            self.site: self._needs_site and (self._lacks_site or not has_own_sites),
            self._epoch: by_hand or lacks_date or sheet.settings.epoch is not None,
            self._gst: by_hand or sheet.settings.gst_deg is not None,
            self.transfer: self.transfer.applies,
            self._after: layouts.fixes_an_orbit(sheet.columns) or self._is_asked(_PROPAGATE),
            self._settings: True,
        }
        for part, applies in wanted.items():
            part.setVisible(applies and has_room)

    def _solved(self) -> None:
        outcome = self.session.outcome
        sheet = self.session.sheet
        lacks_site = outcome.error is not None and outcome.error.code == "missing-site"
        self._lacks_site |= lacks_site
        if lacks_site or self.session.look.presenting != self._forms.isHidden():
            self._edited()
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
        self._picks.setVisible(any(wanted.values()) and not self.session.look.presenting)
