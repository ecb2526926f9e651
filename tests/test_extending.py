"""Each kind of thing is added as one class or module, and one line of a table."""

import json
import re
import subprocess
import sys
from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np
import pytest

import ordet
from ordet.formats import readers
from ordet.formats.tables.csv_writer import records_csv
from ordet.measurements.corrections.table import CORRECTIONS
from ordet.measurements.track import Correction
from ordet.model.elements import elements_of
from ordet.model.parameters import Coefficient, Role
from ordet.model.regime import REGIMES
from ordet.propagation.forces.base import Force
from ordet.propagation.forces.table import FORCES
from ordet.twobody.vectors import z_rotation
from tests.construction import (
    LIGHT_KM_S,
    LOW,
    carried,
    in_the_sky,
    metres_off,
    positions,
    row,
    sightings,
    solved,
    unit,
)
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
        return track.observing(angles=track.line_of_sight @ TURN.T).without(self)


def test_a_new_force_has_its_coefficient_fitted(monkeypatch):
    """The same path, 0.1% faster, takes 0.2% more mass."""
    monkeypatch.setitem(FORCES, "near the Earth", [Heavier()])
    times_s = np.arange(-600, 601, 100)
    rows = positions(in_the_sky(1500), 1.001 * times_s)
    rows = [
        one | {"time": own["time"]}
        for one, own in zip(rows, positions(in_the_sky(1500), times_s), strict=True)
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
    rows = [one | {"ra_deg": one["ra_deg"] + 0.1} for one in sightings(state, range(-120, 121, 60))]
    comparison = solved(rows)
    for method in ("gauss", "gooding", "double-r", "gibbs", "lambert", "least-squares"):
        assert metres_off(of(comparison, method)[0], state) < 1, method
    assert "The mount's turn is allowed for: up to " in " ".join(comparison.assumptions)


def test_a_new_measurement_and_a_new_observer_are_read_and_solved(tmp_path):
    """The buoy's three sightings are too rough to fix the orbit without the echoes."""
    buoy_km, rows = 1.3 * LOW[:3] + [0, 0, 3000], []
    for t_s in (-200, 0, 200):
        line_km = np.zeros(3)
        for _ in range(3):
            line_km = carried(LOW, t_s - np.linalg.norm(line_km) / LIGHT_KM_S)[:3] - buoy_km
        x, y, z = unit(line_km)
        values = *np.degrees([np.arctan2(y, x), np.arcsin(z)]), 600, *buoy_km
        names = ("ra_deg", "dec_deg", "sigma_arcsec", "buoy_x_km", "buoy_y_km", "buoy_z_km")
        rows.append(row(t_s, names, values))
    rows[0]["ra_deg"] += 0.05
    for site in ((44.0, 4.0, 200.0), (41.0, 13.0, 50.0), (36.0, 2.0, 0.0)):
        for one in sightings(LOW, [-150, -50, 50, 150], ("range_km",), site):
            rows.append(one | {"echo_s": 2 * one["range_km"] / LIGHT_KM_S, "range_km": None})
    (path := tmp_path / "rows.csv").write_text(records_csv(rows))
    command = [sys.executable, "-m", "tests.extension", str(path)]
    found = json.loads(subprocess.run(command, cwd=ROOT, check=True, capture_output=True).stdout)
    assert found["state"][:3] == pytest.approx(LOW[:3], abs=0.005)
    assert [one[2] for one in found["residuals"]] == 3 * ["angles"] + 12 * ["echo_time"]
    assert [one[1] for one in found["biases"]] == 3 * ["echo_time"]
    assert "Echo times are good to" in found["text"]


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
