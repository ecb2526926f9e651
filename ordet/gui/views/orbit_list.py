"""The orbits to pick from, with those through the central body folded away."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QToolButton

from ordet.adapter.solution import Solution
from ordet.gui.parts.widgets import tip
from ordet.gui.state.session import Session
from ordet.report.text import candidate_words, folded_words
from ordet.scene.columns import THE_LIKELIEST, Listing, clouded, listing_of

_ABOUT = "The orbits that were found, best first. Pick one to see it."


class OrbitList(QListWidget):
    """The list of orbits. Its owner lays out `fold`, which stays visible without the list."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._listed: list[Solution] = []
        self.setAccessibleName("Orbits found")
        self.setToolTip(tip(_ABOUT))
        self.setWordWrap(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(self._picked)
        self.fold = QToolButton(autoRaise=True)
        self.fold.setCheckable(True)
        self.fold.clicked.connect(self._fold_clicked)
        session.opened.connect(lambda: self.fold.setChecked(False))

    def _listing(self) -> Listing:
        comparison = self.session.comparison
        return listing_of(comparison) if comparison else Listing([], [])

    def _picked(self, row: int) -> None:
        if row >= 0:
            self.session.set_look(orbit=self._listed[row].orbit)

    def _fold_clicked(self) -> None:
        """Fold or unfold the list. If that hides the chosen orbit, show the likeliest instead."""
        session = self.session
        goes = not self.fold.isChecked() and session.chosen in self._listing().folded
        session.set_look(orbit=THE_LIKELIEST if goes else session.look.orbit)

    def refresh(self) -> None:
        session = self.session
        shown, folded = self._listing()
        is_open = self.fold.isChecked() or session.chosen in folded
        self.fold.setChecked(is_open)
        if folded:
            self.fold.setText(f"{'▾' if is_open else '▸'} {folded_words(folded)}")
        orbits = shown + folded if is_open else shown
        likeliest = clouded(session.comparison) if session.comparison else None
        self._listed = [*filter(None, [likeliest]), *orbits] if len(orbits) > 1 else []

        all_digits = session.look.all_digits
        texts = [candidate_words(one, session.units, all_digits) for one in self._listed]
        with QSignalBlocker(self):
            if texts != [self.item(k).text() for k in range(self.count())]:
                self.clear()
                self.addItems(texts)
            if session.chosen in self._listed:
                self.setCurrentRow(self._listed.index(session.chosen))
        if not session.look.dragging:
            self.setVisible(bool(texts))
            self.fold.setVisible(bool(folded))
