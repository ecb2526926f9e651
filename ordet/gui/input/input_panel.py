"""The left side of the window: the site, a tab for each kind of input, its table and the main settings."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabBar, QWidget

from ordet.formats.documents.document import PANELS
from ordet.formats.spelling.times import parse_time
from ordet.formats.tables.cells import angle_deg
from ordet.formats.tables.columns import Column
from ordet.gui.input.setting_fields import setting_choice, setting_field
from ordet.gui.input.site_bar import SiteBar
from ordet.gui.input.table_view import TableView
from ordet.gui.parts.widgets import Choice, across, button, check_box, down, holder, label
from ordet.gui.state.layouts import FORMS, PANEL_TITLES, chosen, clocks, switched
from ordet.gui.state.session import Session
from ordet.model.body import BODIES
from ordet.model.settings import (
    ASSUMED_AZEL_ARCSEC,
    ASSUMED_RADEC_ARCSEC,
    ASSUMED_RANGE_KM,
    CHOICES,
)
from ordet.tools.outcome import Span

_DIRECTIONS = {
    "Any way": None,
    "Prograde": "prograde",
    "Retrograde": "retrograde",
    "Short way": "short",
    "Long way": "long",
}


def _pass_title(span: Span) -> str:
    return f"{span[0].plain(0)[:16]}, {span[2]} row{'s' * (span[2] > 1)}"


class InputPanel(QWidget):
    more_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.table = TableView(session)
        self.site = SiteBar(lambda site: session.set(site=site))
        self.tabs = QTabBar()
        self.tabs.setDrawBase(False)
        for panel in PANELS:
            self.tabs.addTab(PANEL_TITLES[panel])
        self.tabs.currentChanged.connect(self._tab_chosen)
        self.form = Choice({}, self._form_chosen, "What each row holds")
        self.clock = Choice({}, self._clock_chosen, "How the rows are timed")
        self.direction = setting_choice(
            session, "direction", _DIRECTIONS, "Which transfers between two positions are wanted"
        )
        self.objects = Choice(
            {},
            lambda name: session.set(object=name, from_time=None, to_time=None),
            "The object to solve",
            8,
        )
        self.passes = Choice(
            {},
            lambda span: session.set(from_time=span[0], to_time=span[1]),
            "The pass to solve",
            14,
        )
        self.passes.setPlaceholderText("A span of time")
        self.range_path = Choice(
            {"Range is one-way": "one-way", "Range is round-trip": "round-trip"},
            lambda path: session.edit(session.sheet.with_range_path(path)),
        )
        self._picks = holder(across(self.objects, self.passes, self.range_path))
        self._epoch = self._epoch_row()
        self.setLayout(
            down(
                self.site,
                self.tabs,
                across(self.form, self.clock, self.direction, None),
                self._epoch,
                self._picks,
                self.table,
                self._settings_row(),
                grow=self.table,
            )
        )
        for part in (self._in_space, self._picks, self._epoch, self.direction):
            part.hide()
        session.opened.connect(
            lambda: self.site.show_site(session.sheet.settings.site, anyway=True)
        )
        session.opened.connect(lambda: self.by_hand.setChecked(False))
        session.edited.connect(self._edited)
        session.shown.connect(self._solved)

    def _epoch_row(self) -> QWidget:
        epoch = setting_field(
            self.session,
            "epoch",
            "date and time",
            "The date of t = 0, and the date at which the sidereal time holds",
            parse_time,
            18,
        )
        gst = setting_field(
            self.session,
            "gst_deg",
            "by date",
            "Greenwich sidereal time at that date: 99.87 or 6h 39m 28s",
            lambda text: angle_deg(text, Column("lst_deg")),
            9,
        )
        return holder(
            across(
                label("Epoch", epoch), epoch, label("Greenwich sidereal (°)", gst), gst, grow=epoch
            )
        )

    def _settings_row(self) -> QWidget:
        session = self.session
        model = setting_choice(
            session,
            "model",
            {"auto": None} | {name: name for name in CHOICES["model"]},
            "The Earth model: precise for dated rows, textbook for the rest",
        )
        body = setting_choice(
            session,
            "body",
            {"Earth": None} | {name.title(): name for name in BODIES if name != "earth"},
            "The central body",
        )
        self.accuracy = setting_field(
            session,
            "sigma_arcsec",
            "",
            "The 1σ of every angle, in arcseconds. Empty: as the rows state, or as assumed.",
            characters=5,
        )
        distance = setting_field(
            session,
            "sigma_range_km",
            f"{ASSUMED_RANGE_KM:g}",
            "The 1σ of every position, in km",
            characters=5,
        )
        after = setting_field(
            session,
            "after_s",
            "none",
            "A time of flight in seconds, forward or back: also give the orbit that much later",
            characters=6,
        )
        self._from_site = holder(
            across(
                label("&Model", model), model, label("&Accuracy (″)", self.accuracy), self.accuracy
            )
        )
        self._in_space = holder(
            across(label("&Body", body), body, label("&Accuracy (km)", distance), distance)
        )
        more = button(
            "Assumptions…",
            self.more_wanted.emit,
            "The frame, forces, constants and accuracies in use",
        )
        self.by_hand = check_box(
            "Sidereal time by hand",
            lambda _on: self._edited(),
            "For an exercise that gives Greenwich sidereal time at a reference date",
        )
        self.by_hand.clicked.connect(lambda on: None if on else session.set(gst_deg=None))
        return holder(
            down(
                across(self._from_site, self._in_space, None, more),
                across(label("Time of f&light (s)", after), after, None, self.by_hand),
            )
        )

    def _tab_chosen(self, index: int) -> None:
        if PANELS[index] != self.session.document.panel:
            self.session.show_panel(PANELS[index])

    def _form_chosen(self, form: str) -> None:
        sheet = self.session.sheet
        sheet = sheet.with_columns(switched(sheet.columns, self.session.document.panel, form=form))
        filled = [
            k for k, row in enumerate(sheet.rows) if any(row.text(name) for name in sheet.columns)
        ]
        lone = sum("rate" in name for name in sheet.columns) >= 3
        self.session.edit(
            replace(sheet, rows=tuple(sheet.rows[k] for k in filled))
            if lone and len(filled) <= 1
            else sheet
        )

    def _clock_chosen(self, clock: str) -> None:
        sheet = self.session.sheet
        self.session.edit(
            sheet.with_columns(switched(sheet.columns, self.session.document.panel, clock=clock))
        )

    def _edited(self) -> None:
        sheet = self.session.sheet
        panel = self.session.document.panel
        settings = sheet.settings
        in_space = panel in ("positions", "state")
        self.tabs.setCurrentIndex(PANELS.index(panel))
        self.site.show_site(settings.site)
        for choice, options in ((self.form, FORMS[panel]), (self.clock, clocks(panel))):
            choice.offer({title: title for title in options})
            choice.setPlaceholderText("As in the file" if choice is self.form else "No times")
            choice.show_value(chosen(options, sheet.columns))
        self.form.setVisible(len(FORMS[panel]) > 1)
        self.direction.setVisible(panel == "positions")
        self._from_site.setVisible(not in_space)
        self._in_space.setVisible(in_space)
        turned = not in_space and "lst" not in sheet.columns
        self.by_hand.setVisible(turned)
        self.by_hand.setChecked(self.by_hand.isChecked() or settings.gst_deg is not None)
        self._epoch.setVisible(
            settings.epoch is not None
            or (turned and (self.by_hand.isChecked() or "time" not in sheet.columns))
        )
        assumed = ASSUMED_RADEC_ARCSEC if "ra" in sheet.columns else ASSUMED_AZEL_ARCSEC
        self.accuracy.setPlaceholderText(
            "stated" if "sigma_arcsec" in sheet.columns else f"{assumed:g}"
        )
        self.range_path.show_value(settings.range_path or "one-way")

    def _solved(self) -> None:
        outcome = self.session.outcome
        sheet = self.session.sheet
        span = sheet.settings.from_time, sheet.settings.to_time
        self.objects.offer({name or "unnamed": name for name in outcome.objects})
        self.objects.show_value(
            next(iter(outcome.objects), None)
            if sheet.settings.object is None
            else sheet.settings.object
        )
        self.passes.offer(
            {f"All {len(outcome.passes)} passes": (None, None)}
            | {_pass_title(one): one[:2] for one in outcome.passes}
        )
        self.passes.show_value(span)
        wanted = {
            self.objects: len(outcome.objects) > 1,
            self.passes: len(outcome.passes) > 1 or span != (None, None),
            self.range_path: sheet.two_way_range,
        }
        for choice, visible in wanted.items():
            choice.setVisible(visible)
        self._picks.setVisible(any(wanted.values()))
