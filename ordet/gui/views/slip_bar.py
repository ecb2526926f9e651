"""The bar that names the input error which would explain a bad fit, with a button to fix it."""

from functools import partial

from ordet.adapter.solution import Comparison
from ordet.formats.documents.mending import mended
from ordet.gui.parts.colours import AMBER
from ordet.gui.parts.widgets import Banner, across, button, down, holder, label
from ordet.gui.state.background import Background
from ordet.gui.state.session import Session
from ordet.model.phrase import said
from ordet.tools.outcome import Outcome
from ordet.tools.slips.mend import LikelySlip
from ordet.tools.slips.search import MOST_NAMED, likely_slips

_ABOUT = "Change the table or the site as this says. Undo takes it back."


class SlipBar(Banner):
    """A bar that searches for input errors after a solve, in a job that any edit cancels."""

    def __init__(self, session: Session) -> None:
        super().__init__(AMBER)
        self.session = session
        self.job = Background(self)
        self._due: Comparison | None = None
        self._slips: tuple[LikelySlip, ...] = ()
        self.words = [label(wrap=True) for _ in range(MOST_NAMED)]
        self.buttons = [button("", partial(self._apply, k), _ABOUT) for k in range(MOST_NAMED)]
        self._offers = [
            holder(down(words, across(mend, None)))
            for words, mend in zip(self.words, self.buttons, strict=True)
        ]
        self.setLayout(down(*self._offers))
        self.setAccessibleName("Likely slip")
        self.hide()
        session.edited.connect(self._forget)
        session.solver.done.connect(self._solved)
        session.shown.connect(self._refresh)
        self.job.done.connect(self._found)

    def _forget(self) -> None:
        self.job.cancel()
        self._due, self._slips = None, ()
        self._refresh()

    def _solved(self, outcome: Outcome) -> None:
        self._due = outcome.comparison
        self._refresh()

    def _found(self, slips: tuple[LikelySlip, ...]) -> None:
        self._slips = slips
        self._refresh()

    def _refresh(self) -> None:
        self.setEnabled(bool(self._slips))
        if self.session.look.dragging:  # no pane may change its size, and the rows are in flux
            return
        if self._due:
            self.job.start(partial(likely_slips, self._due))
            self._due = None
        for k, offer in enumerate(self._offers):
            offer.setVisible(k < len(self._slips))
        for slip, words, mend in zip(self._slips, self.words, self.buttons, strict=False):
            words.setText(said(slip.message, self.session.voice))
            mend.setText(slip.action)
        self.setVisible(bool(self._slips))

    def _apply(self, place: int) -> None:
        self.session.edit(mended(self.session.sheet, self._slips[place]))
