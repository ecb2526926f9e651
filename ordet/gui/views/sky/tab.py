"""The Sky tab shows the observations and each method's path, as the observer saw them."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLayout

from ordet.gui.parts.fields import Choice
from ordet.gui.parts.pane import Pane
from ordet.gui.parts.widgets import across, down
from ordet.gui.state.session import Session
from ordet.gui.views.sky.canvas import SkyCanvas
from ordet.gui.views.sky.view import GRIDS
from ordet.scene.sky.chart import Grid, grid_of_rows
from ordet.scene.sky.contents import Sky, sky_of
from ordet.scene.sky.sightings import Sightings, solved_sightings, unsolved_sightings

_ABOUT_GRIDS = "The horizon with azimuth and elevation, or right ascension and declination."
_HOW_TO = (
    "Drag an observation to move it (with Shift, farther), or Ctrl+click to make it one of the "
    "three. Drag the sky to pan, turn the wheel to zoom, and double click to fit."
)
_NO_ROWS = "Sightings appear here once a row has a time, a site and two angles."
_NO_DIRECTIONS = "These rows give no direction from a site, so there is nothing to see in the sky."


class SkyTab(Pane):
    said = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._grid: Grid | None = None  # It is None until a document's observations are shown.
        self._about_sun = self._awaits_loop = False
        self.canvas = SkyCanvas(session)
        self.canvas.setStatusTip(_HOW_TO)
        self.canvas.row_clicked.connect(self._row_clicked)
        self.grids = Choice(GRIDS, self._choose_grid, _ABOUT_GRIDS)
        self.grids.setAccessibleName("Grid")
        session.opened.connect(self._start_afresh)
        session.row_picked.connect(self.canvas.select)

    def build(self) -> QLayout:
        self.canvas.setLayout(down(across(None, self.grids), None, margin=4))
        return down(self.canvas)

    def refresh(self) -> None:
        sightings, comparison = self._sightings(), self.session.comparison
        self.grids.setVisible(sightings is not None and not self.session.about_sun)
        if sightings is None:
            self.canvas.show_sky(None, self._why_empty())
            return
        if self._about_sun != self.session.about_sun:
            self._grid, self._about_sun = None, self.session.about_sun
        # An asteroid's retrograde loop is framed once its orbit has been found.
        is_new = self._grid is None or self._awaits_loop
        self._awaits_loop = is_new and self._about_sun and bool(comparison and comparison.pending)
        self._grid = self._grid or grid_of_rows(sightings)
        self.grids.show_value(self._grid)
        solved = comparison.track if comparison else None
        sky = sky_of(sightings, self._grid, solved, self.session.columns())
        self.canvas.show_sky(self._with_last_cloud(sky))
        if is_new:
            self.canvas.fit()

    def _with_last_cloud(self, sky: Sky) -> Sky:
        """Keep the previous cloud while the next is computed, so that it does not blink."""
        session, before = self.session, self.canvas.sky
        if session.cloud_expected and session.cloud and before:
            return sky._replace(cloud=before.cloud) if before.chart.grid is self._grid else sky
        return sky

    def _row_clicked(self, number: int, held: Qt.KeyboardModifier) -> None:
        if held & Qt.KeyboardModifier.ControlModifier:
            self.said.emit(self.session.give_rows([number]))

    def _sightings(self) -> Sightings | None:
        session = self.session
        if session.comparison:
            return solved_sightings(session.comparison, session.first)
        if session.outcome.error is None:
            return None
        observations, _ = session.sheet.observations()
        return unsolved_sightings(observations, session.sheet.settings)

    def _why_empty(self) -> str:
        if self.session.comparison:
            return _NO_DIRECTIONS
        return "" if self.session.solver.busy else _NO_ROWS

    def _choose_grid(self, grid: Grid) -> None:
        if grid is not self._grid:
            self._grid = grid
            self.refresh()
            self.canvas.fit()

    def _start_afresh(self) -> None:
        self._grid = None
        self.canvas.select(None)
