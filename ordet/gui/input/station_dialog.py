"""Ask, once, where the stations of a file are."""

from pathlib import Path

from PySide6.QtWidgets import QDialog, QFormLayout, QMessageBox, QScrollArea, QWidget

from ordet.formats.observers.stations import read_stations
from ordet.formats.source import Source
from ordet.gui.input.site_bar import SiteBar
from ordet.gui.parts.file_dialogs import ask_open_path
from ordet.gui.parts.widgets import (
    across,
    button,
    down,
    holder,
    label,
    message_box,
    ok_or_cancel,
    open_modal,
)
from ordet.gui.state import store
from ordet.gui.state.session import Session
from ordet.model.errors import OrDetError, quoted, some
from ordet.model.site import Site

_MOST_STATIONS = 60
_NAME_CHARACTERS = 40
_TALLEST_PX = 320  # a longer list scrolls


class StationDialog(QDialog):
    def __init__(self, parent: QWidget, names: list[str], known: dict[str, Site]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Stations")
        self._listed: dict[str, Site] = {}
        self.lists_read: list[Path] = []
        self.bars = {name: SiteBar(lambda _site: None, "") for name in names[:_MOST_STATIONS]}
        request = "The rows name these stations. Say where each is; OrDet will remember."
        self.note = label(request, wrap=True)
        form = QFormLayout()
        for name, bar in self.bars.items():
            bar.show_site(known.get(name))
            form.addRow(label(name[:_NAME_CHARACTERS]), bar)
        scroll = QScrollArea(widgetResizable=True)
        content = holder(form)
        scroll.setWidget(content)
        wanted = content.sizeHint()
        scroll.setMinimumSize(wanted.width() + 60, min(wanted.height() + 6, _TALLEST_PX))
        self.buttons = ok_or_cancel(self)
        foot = across(button("Load a Station List…", self.load_list), None, self.buttons)
        self.setLayout(down(self.note, scroll, foot, grow=scroll, margin=12))
        self.bars[names[0]].fields[0].setFocus()

    def accept(self) -> None:
        """Accept unless a station is only partly filled in. One may be left wholly empty."""
        for name, bar in self.bars.items():
            lacks_longitude = bar.site is not None and bar.site.lon_deg is None
            if fault := "It needs a longitude." if lacks_longitude else bar.fault:
                self.note.setText(f"Station {quoted(name)}. {fault}")
                return
        super().accept()

    def load_list(self, path: Path | None = None) -> None:
        path = path or ask_open_path(self, "Station list")
        if path is None:
            return
        try:
            self._listed |= read_stations(Source.of_file(path))
        except OrDetError as error:
            self.note.setText(error.message)
            return
        self.lists_read.append(path)
        for name, bar in self.bars.items():
            bar.show_site(self._listed.get(name, bar.site))
        missing = [name for name, bar in self.bars.items() if bar.site is None]
        if missing:
            self.note.setText(f"The list does not hold {some(missing)}.")
        else:
            self.note.setText("The list holds them all.")

    def stations(self) -> dict[str, Site]:
        return self._listed | {name: bar.site for name, bar in self.bars.items() if bar.site}


def name_stations(window: QWidget, session: Session) -> None:
    """Ask the user where the rows' stations are, and remember the answer."""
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
        session.add_inputs(*dialog.lists_read)
        store.remember_stations(dialog.stations())
        session.set(stations={**session.sheet.settings.stations, **dialog.stations()})

    open_modal(dialog, accepted)
