"""Propagate a view's orbits off the GUI thread."""

from collections.abc import Callable

from PySide6.QtCore import QObject

from ordet.gui.state.background import Background, WindowJob
from ordet.scene.paths import Path


class Follower(Background):
    """This propagates orbits in the background, and calls `ready` when they can be drawn."""

    def __init__(self, parent: QObject, ready: Callable[[], None]) -> None:
        super().__init__(parent)
        self._wanted: list[Path] = []
        self.done.connect(lambda _nothing: ready())

    def follow(self, *paths: Path) -> None:
        """Propagate those of the paths that are not ready, in place of any earlier ones."""
        waiting = [path for path in paths if not path.is_ready]

        def propagate(job: WindowJob) -> None:
            for path in waiting:
                path.propagate(job.tick)

        if not set(waiting) <= set(self._wanted):
            self._wanted = waiting
            self.start(propagate)
