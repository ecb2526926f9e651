"""What the solution assumes, with the rarer settings beside it."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from ordet.earth.frames import FRAMES
from ordet.gui.input.setting_fields import setting_choice, setting_field
from ordet.gui.parts.undo_keys import HistoryKeys
from ordet.gui.parts.widgets import across, button, down, label
from ordet.gui.state.session import Session
from ordet.model.phrase import said
from ordet.model.regime import EARTH
from ordet.model.settings import CHOICES

_SAME_BODY = 0.01  # The books' values of the Earth's μ differ by far less than this share.


def _body_of(session: Session, mu: float | None) -> dict[str, str | None]:
    """Keep the Earth as the centre for a μ that is a book's value of the Earth's."""
    if session.sheet.settings.body not in (None, EARTH.name):
        return {}
    is_the_earths = mu is not None and abs(mu / EARTH.mu - 1) < _SAME_BODY
    return {"body": EARTH.name if is_the_earths else None}


def _settings_form(session: Session) -> QFormLayout:
    form = QFormLayout()

    def choice(title: str, name: str, options: Mapping[str, Any], about: str) -> None:
        form.addRow(title, setting_choice(session, name, options, about))

    def field(title: str, name: str, placeholder: str, about: str) -> None:
        form.addRow(title, setting_field(session, name, placeholder, about))

    models = {"precise where the rows are dated": None} | {one: one for one in CHOICES["model"]}
    about_model = "The textbook model leaves out precession; the spherical one, flattening too"
    choice("Earth &model", "model", models, about_model)
    about_mu = "A book's own value, such as 398600. A μ far from the Earth's makes a point mass."
    mu = setting_field(session, "mu", "the body's own", about_mu, also=partial(_body_of, session))
    form.addRow("μ of the &centre (km³/s²)", mu)
    about_radius = "The equatorial radius, which is also the canonical unit of distance"
    field("Its ra&dius (km)", "radius_km", "the body's own", about_radius)
    frames = {"the model's own": None} | {title: name for name, title in FRAMES.items()}
    choice(
        "&Frame of RA/Dec and vectors",
        "frame",
        frames,
        "The axes of the rows that do not name their own",
    )
    forces = {"full where the rows are dated": None, "full": "full", "two-body": "two-body"}
    about_forces = (
        "The full forces are the gravity field, the Sun, the Moon and drag, or the planets"
    )
    choice("F&orces in the fit", "forces", forces, about_forces)
    light_times = {"allowed for by the precise model": True, "left out": False}
    choice(
        "&Light time",
        "light_time",
        light_times,
        "The time that light takes from the object to the site",
    )
    angles = {"as the file's format has them": None} | {one: one for one in CHOICES["angles"]}
    about_angles = "Astrometric: measured against catalogue stars, so aberration is allowed for"
    choice("RA/Dec &are", "angles", angles, about_angles)
    priors = {"where such objects usually are": True, "none: any bound orbit": False}
    about_prior = "What is assumed about the orbit where the observations do not fix it"
    choice("&Prior of the likeliest orbit", "prior", priors, about_prior)
    field("Accuracy of &times (s)", "sigma_time_s", "as stated, or exact", "The 1σ of every time")
    unset = "as stated, or estimated"
    field("Accuracy of &ranges (km)", "sigma_range_km", unset, "The 1σ of every range")
    about_rate = "The 1σ of every range rate"
    field("Accuracy of ran&ge rates (km/s)", "sigma_range_rate_km_s", unset, about_rate)
    orders = {"as the dates show": None, "day/month/year": "dmy", "month/day/year": "mdy"}
    choice("Dates &with slashes", "date_order", orders, "How to read 03/04/2024")
    return form


class AssumptionsDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Assumptions")
        self.session = session
        self.text = label(wrap=True)
        self.text.setMinimumWidth(self.fontMetrics().averageCharWidth() * 80)
        form = _settings_form(session)
        buttons = across(None, button("Close", self.close))
        self.setLayout(down(self.text, None, form, buttons, margin=14))
        self._history_keys = HistoryKeys(self)
        QShortcut(QKeySequence.StandardKey.Undo, self, session.undo)
        QShortcut(QKeySequence.StandardKey.Redo, self, session.redo)
        session.shown.connect(self._solved)
        self._solved()

    def _solved(self) -> None:
        comparison = self.session.comparison
        if comparison:
            lines = (said(one, self.session.voice) for one in comparison.assumptions)
            self.text.setText("".join(f"•  {line}\n" for line in lines))
        else:
            self.text.setText("Nothing is solved yet.\n")
