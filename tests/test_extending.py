"""A force, a correction and a format are each one class or module, and one line of a table."""

import re
from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np
import pytest

import ordet
from ordet.formats import readers
from ordet.measurements.corrections.base import Correction
from ordet.measurements.corrections.table import CORRECTIONS
from ordet.model.elements import elements_of
from ordet.model.parameters import Coefficient, Role
from ordet.model.regime import REGIMES
from ordet.propagation.forces.base import Force
from ordet.propagation.forces.table import FORCES
from ordet.twobody.vectors import z_rotation
from tests.construction import in_the_sky, metres_off, positions, sightings, solved
from tests.support import ROOT, of, read_text

TURN = z_rotation(np.radians(0.1))


@dataclass(frozen=True)
class Heavier(Force):
    """The Earth, heavier by an unknown share."""

    name = "extra mass"

    def acceleration(self, moments, r_km, v_km_s):
        return -398600.4418 * r_km / np.linalg.norm(r_km, axis=-1, keepdims=True) ** 3

    def coefficient(self, state, arc):
        return Coefficient.near_zero(self.name, 0.1, Role.FITTED if arc.span_s else Role.FIXED)


@dataclass(frozen=True)
class TurnedMount(Correction):
    title = "The mount's turn"

    def apply(self, view, track, rows):
        return view._replace(line_km=view.line_km @ TURN)

    def undo(self, track):
        return replace(track, line_of_sight=track.line_of_sight @ TURN.T).without(self)


def test_a_new_force_has_its_coefficient_fitted(monkeypatch):
    """The same path, 0.1% faster, takes 0.2% more mass."""
    monkeypatch.setitem(FORCES, "near the Earth", [Heavier()])
    times_s = np.arange(-600, 601, 100)
    rows = positions(in_the_sky(1500), 1.001 * times_s)
    rows = [
        row | {"time": own["time"]}
        for row, own in zip(rows, positions(in_the_sky(1500), times_s), strict=True)
    ]
    comparison = ordet.solve(ordet.from_rows(rows))
    assert comparison.best.propagator.parameters["extra mass"].value == pytest.approx(
        0.002, rel=1e-3
    )
    assert "with extra mass fitted" in comparison.assumptions[-1]


def test_a_new_correction_reaches_every_method(monkeypatch):
    monkeypatch.setattr(
        "ordet.measurements.corrections.table.CORRECTIONS", [*CORRECTIONS, TurnedMount()]
    )
    state = in_the_sky(1500)
    rows = [row | {"ra_deg": row["ra_deg"] + 0.1} for row in sightings(state, range(-120, 121, 60))]
    comparison = solved(rows)
    for method in ("gauss", "gooding", "double-r", "gibbs", "lambert", "least-squares"):
        assert metres_off(of(comparison, method)[0], state) < 1, method
    assert "The mount's turn is allowed for: up to " in " ".join(comparison.assumptions)


def test_a_new_format_is_read(monkeypatch):
    rows = ordet.from_rows([{"x_km": 7000, "y_km": 0, "z_km": 0}])
    reader = SimpleNamespace(recognises=lambda source: source.text == "mine", read=lambda _: rows)
    monkeypatch.setattr(readers, "READERS", (reader, *readers.READERS))
    assert read_text("mine") is rows


def test_elements_refer_to_the_plane_of_the_regime():
    """The north ecliptic pole is at 18 h, 66.56°."""
    obliquity = np.radians(23.44)
    on_ecliptic = [1.5e8, 0, 0, 0, 30 * np.cos(obliquity), 30 * np.sin(obliquity)]
    tilted = replace(REGIMES["sun"], plane_tilt_rad=obliquity)
    assert elements_of(np.array([on_ecliptic]), tilted)[0].i_deg == pytest.approx(0, abs=1e-9)


def test_only_the_command_line_names_its_flags():
    allowed = ("cli", "migrations.py", "app.py")
    sources = [one for one in (ROOT / "ordet").rglob("*.py") if set(allowed).isdisjoint(one.parts)]
    assert len(sources) > 100
    assert not [one for one in sources if re.search(r"[ (]--[a-z]", one.read_text("utf-8"))]
