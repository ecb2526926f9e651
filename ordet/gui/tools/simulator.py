"""Sliders that make observations of a reference orbit, and solve them as they move."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtWidgets import QGridLayout, QGroupBox, QSpinBox

from ordet.formats.documents.sheet import sheet_of
from ordet.formats.spelling.times import parse_time
from ordet.formats.typed import ELEMENTS_IN_WORDS, truth_of
from ordet.gui.parts.fields import Choice, Field
from ordet.gui.parts.widgets import across, button, down, holder, label, slider
from ordet.gui.state.session import Session
from ordet.model.errors import BadInputError, OrDetError
from ordet.model.settings import Settings
from ordet.model.site import Site
from ordet.tools.compare.study import CAIRO, EPOCH
from ordet.tools.simulate.simulator import Plan, simulate
from ordet.tools.simulate.truth import Truth, over_site

_STEPS = 200
_KM_PER_ARCSEC = 0.002  # a radar's range noise follows the one noise slider
_ORBIT_SOURCES = {
    "Orbit by sliders": "sliders",
    "Typed elements": "elements",
    "The loaded TLE": "tle",
}
_KINDS = {"RA/Dec": "radec", "Az/El": "azel", "Radar": "radar"}
_TYPED_ROWS = "The table holds rows that you have changed."
_OBSERVING_SLIDERS = ("spacing", "noise")  # the others shape the orbit


class _Scale(NamedTuple):
    title: str
    start: int
    value: Callable[[float], float]  # maps the share of the slider's travel to a value
    unit: str


def _two_figures(value: float) -> float:
    return float(f"{value:.2g}")


def _noise_arcsec(share: float) -> float:
    """Map the slider's travel to the noise: zero at the left end, then from 0.1″ to 500″."""
    return _two_figures(0.1 * math.pow(5000, share)) if share else 0.0


_SCALES = {
    "spacing": _Scale("Spacing", 112, lambda share: _two_figures(3600**share), " s"),
    "noise": _Scale("Noise", 92, _noise_arcsec, "″"),
    "altitude": _Scale("Perigee height", 47, lambda share: _two_figures(200 * 200**share), " km"),
    "eccentricity": _Scale("Eccentricity", 2, lambda share: round(0.99 * share, 2), ""),
    "inclination": _Scale("Inclination", 67, lambda share: round(180 * share), "°"),
}


def _site_for(settings: Settings) -> Site:
    """Return the user's site, or Cairo if it lacks the longitude that dated rows need."""
    site = settings.site
    return site if site and site.lon_deg is not None else CAIRO


class Simulator(QGroupBox):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.orbit = Choice(_ORBIT_SOURCES, lambda _source: self.run())
        self.kind = Choice(_KINDS, lambda _kind: self.run())
        self.count = QSpinBox(minimum=3, maximum=500, suffix=" rows")
        self.seed = QSpinBox(maximum=999, prefix="seed ")
        self.elements = Field(lambda _text: self.run(), "a, e, i, Ω, ω, ν", 22, ELEMENTS_IN_WORDS)
        self.elements.setText("9100, 0.21, 71, 33, 140, 10")
        about = "The date of the elements, in UTC"
        self.epoch = Field(lambda _text: self.run(), "epoch", 18, about)
        self.epoch.setText(EPOCH.plain())
        self.elements.in_document = self.epoch.in_document = False
        self._typed = holder(across(self.elements, self.epoch))
        self.problem = label(wrap=True)
        self.overwrite = button(
            "Replace Them",
            self._simulate,
            "Replace the rows that you typed. Undo brings them back.",
        )
        self._trouble = holder(across(self.problem, self.overwrite, grow=self.problem))
        self.sliders = {name: slider(0, _STEPS, scale.start) for name, scale in _SCALES.items()}
        self._readings = {name: label() for name in _SCALES}
        self._rows = {}
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        grid.setColumnMinimumWidth(2, self.fontMetrics().horizontalAdvance("40,000 km"))
        for row, (name, control) in enumerate(self.sliders.items()):
            self._rows[name] = label(_SCALES[name].title, control), control, self._readings[name]
            for column, widget in enumerate(self._rows[name]):
                grid.addWidget(widget, row, column)
        self.count.valueChanged.connect(self.run)
        self.seed.valueChanged.connect(self.run)
        for control in self.sliders.values():
            control.valueChanged.connect(self.run)
        choices = across(self.orbit, self.kind, self.count, self.seed)
        self.setLayout(down(choices, self._typed, grid, self._trouble, margin=6))

    def _truth(self, values: dict[str, float], settings: Settings) -> Truth:
        if self.orbit.value == "sliders":
            site = _site_for(settings)
            height_km = values["altitude"]
            return over_site(site, EPOCH, height_km, values["eccentricity"], values["inclination"])
        if self.orbit.value == "tle":
            known = self.session.sheet.reference
            if known is None or known.tle is None:
                raise BadInputError("No TLE is loaded. Choose File > Compare with a TLE first.")
            return known
        return truth_of(self.elements.text(), parse_time(self.epoch.text()))

    def _plan(self, values: dict[str, float], site: Site) -> Plan:
        count = self.count.value()
        centred = EPOCH.plus(-values["spacing"] * ((count - 1) // 2))
        return Plan(
            site=site,
            kind=self.kind.value,
            count=count,
            step_s=values["spacing"],
            begin=centred if self.orbit.value == "sliders" else None,
            seed=self.seed.value(),
            noise_arcsec=values["noise"],
            noise_km=values["noise"] * _KM_PER_ARCSEC,
            says_exact=self.orbit.value != "tle",  # no method's propagator is exactly SGP4
        )

    def _show_controls(self, values: dict[str, float]) -> None:
        for name, value in values.items():
            self._readings[name].setText(f"{value:,g}{_SCALES[name].unit}")
            for widget in self._rows[name]:
                widget.setVisible(self.orbit.value == "sliders" or name in _OBSERVING_SLIDERS)
        self._typed.setVisible(self.orbit.value == "elements")

    def _values(self) -> dict[str, float]:
        shares = {name: control.value() / _STEPS for name, control in self.sliders.items()}
        return {name: _SCALES[name].value(share) for name, share in shares.items()}

    def _say(self, problem: str) -> None:
        self.problem.setText(f"⚠ {problem}" if problem else "")
        self.overwrite.setVisible(problem == _TYPED_ROWS)
        self._trouble.setVisible(bool(problem))

    def run(self) -> None:
        """Simulate, unless that would overwrite rows that the user typed and has not saved."""
        self._show_controls(self._values())
        in_the_way = self.session.document.sheets.get(self.kind.value)
        if in_the_way and in_the_way.holds_work and self.session.dirty:
            self._say(_TYPED_ROWS)
        else:
            self._simulate()

    def _simulate(self) -> None:
        values = self._values()
        old = self.session.sheet.settings
        site = _site_for(old)
        try:
            truth = self._truth(values, old)
            rows = simulate(truth, self._plan(values, site))
        except OrDetError as error:
            self._say(error.message)
            return
        self._say("")
        settings = Settings(forces=None if truth.tle else "two-body", after_s=old.after_s)
        sheet = sheet_of(replace(rows, warnings=()), settings).with_settings(site=site)
        sheet = replace(sheet, reference=truth, simulated=True)
        self.session.edit(sheet, "simulation", self.kind.value)
