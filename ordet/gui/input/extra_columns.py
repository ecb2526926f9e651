"""The button that adds a table's optional columns, and says which kind its elevations are."""

from functools import partial

from ordet.formats.documents.sheet import column
from ordet.gui.parts.tick_menu import Tick, TickMenu
from ordet.gui.state import layouts
from ordet.gui.state.session import Session


class ExtraColumns(TickMenu):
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
