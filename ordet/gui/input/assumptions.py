"""What the solution assumes, with the rarer settings beside it."""

from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from ordet.earth.frames import FRAMES
from ordet.gui.input.setting_fields import setting_choice, setting_field
from ordet.gui.parts.widgets import across, button, down, label
from ordet.gui.state.session import Session
from ordet.model.settings import ASSUMED_RANGE_KM


class AssumptionsDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Assumptions")
        self.session = session
        self.text = label(wrap=True)
        self.text.setMinimumWidth(self.fontMetrics().averageCharWidth() * 80)
        frames = {"the model's own": None} | {title: name for name, title in FRAMES.items()}
        forces = {"full where the rows are dated": None, "full": "full", "two-body": "two-body"}
        orders = {"as the dates show": None, "day/month/year": "dmy", "month/day/year": "mdy"}
        form = QFormLayout()
        for title, field in {
            "&Frame of RA/Dec and vectors": setting_choice(
                session, "frame", frames, "For rows that name none"
            ),
            "F&orces in the fit": setting_choice(
                session, "forces", forces, "Full: the gravity field, the Sun, the Moon and drag"
            ),
            "&Light time": setting_choice(
                session,
                "light_time",
                {"allowed for": True, "left out": False},
                "In the precise model",
            ),
            "Accuracy of &times (s)": setting_field(
                session, "sigma_time_s", "as stated, or exact", "The 1σ of every time"
            ),
            "Accuracy of &ranges (km)": setting_field(
                session,
                "sigma_range_km",
                f"as stated, or {ASSUMED_RANGE_KM:g}",
                "The 1σ of every range",
            ),
            "μ of the &centre (km³/s²)": setting_field(
                session, "mu", "the body's own", "μ alone makes a point mass with no surface"
            ),
            "Its ra&dius (km)": setting_field(
                session, "radius_km", "the body's own", "It is also the canonical unit of distance"
            ),
            "Dates &with slashes": setting_choice(
                session, "date_order", orders, "How to read 03/04/2024"
            ),
        }.items():
            form.addRow(title, field)
        self.setLayout(
            down(self.text, None, form, across(None, button("Close", self.close)), margin=14)
        )
        session.shown.connect(self._solved)
        self._solved()

    def _solved(self) -> None:
        comparison = self.session.comparison
        self.text.setText(
            "".join(f"•  {line}\n" for line in comparison.assumptions)
            if comparison
            else "Nothing is solved yet.\n"
        )
