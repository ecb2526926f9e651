"""Ask the user where the rows' stations are."""

from PySide6.QtWidgets import QMessageBox, QWidget

from ordet.gui.parts.widgets import message_box
from ordet.gui.state import store
from ordet.gui.state.session import Session


def name_stations(window: QWidget, session: Session) -> None:
    from ordet.gui.input.station_dialog import StationDialog

    sheet = session.sheet
    unplaced = {row.text("station") for row in sheet.rows if not row.text("lat_deg")} - {""}
    names = sorted(unplaced, key=lambda name: (name in sheet.settings.stations, name))
    if not names:
        text = "These rows name no station that needs a place."
        message_box(window, text, QMessageBox.Icon.Information).open()
        return
    known = store.known_stations() | dict(sheet.settings.stations)
    dialog = StationDialog(window, names, known)

    def accepted() -> None:
        store.remember_stations(dialog.stations())
        session.set(stations={**session.sheet.settings.stations, **dialog.stations()})

    dialog.accepted.connect(accepted)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
