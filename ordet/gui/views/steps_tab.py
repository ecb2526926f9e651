"""The chosen method, worked through with the user's own numbers."""

from functools import lru_cache

from PySide6.QtCore import QByteArray, Qt, QUrl
from PySide6.QtGui import QImage, QPainter, QTextDocument
from PySide6.QtWidgets import QLayout, QTextBrowser

from ordet.gui.parts.fields import Choice
from ordet.gui.parts.pane import Pane
from ordet.gui.parts.widgets import across, down, label
from ordet.methods.table import LIKELIEST, method_named
from ordet.report.page import Picture
from ordet.scene.columns import columns_of

_PRESENTED_ZOOM = 1.4
_STYLE = (
    ".formula, .values, .grid { margin-left: 24px } "
    ".formula { margin-top: 2px; margin-bottom: 4px } "
    "p { margin-bottom: 4px }"
)


@lru_cache(maxsize=256)
def _formula_image(latex: str, ink: str, scale: float) -> QImage:
    from PySide6.QtSvg import QSvgRenderer

    from ordet.report.formula import typeset

    formula = typeset(latex)
    width = round(round(formula.width) * scale)
    height = round(round(formula.height) * scale)
    image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(QByteArray(formula.svg.replace("#000000", ink).encode())).render(painter)
    return image


class StepsTab(Pane):
    def build(self) -> QLayout:
        self._picked: str | None = None  # until the user picks, the first column is shown
        self.method = Choice({}, self._pick)
        self.units = Choice({}, lambda on: self.session.set_look(canonical=on))
        self.page = QTextBrowser()
        self.page.setAccessibleName("Steps")
        self.page.setOpenLinks(False)
        controls = across(label("Met&hod", self.method), self.method, self.units, None)
        return down(controls, self.page, margin=4)

    def _pick(self, name: str) -> None:
        self._picked = name
        self.refresh()

    def refresh(self) -> None:
        from ordet.report.html import body_html
        from ordet.report.steps.whole import steps_of

        session = self.session
        comparison = session.comparison
        before = self.method.value
        awaits_cloud = before == LIKELIEST.name and session.cloud_expected
        if awaits_cloud or (comparison and before in comparison.pending):
            return  # the method on show is about to arrive
        orbit = session.look.orbit
        columns = columns_of(comparison, orbit, every_method=True) if comparison else []
        solutions = {one.solution.method: one.solution for one in columns if one.solution}
        self.method.offer({method_named(name).title: name for name in solutions})
        first = next(iter(solutions), None)
        self.method.show_value(self._picked if self._picked in solutions else first)
        self.units.offer(session.units.choices)
        self.units.show_value(session.look.canonical)
        if not (comparison and solutions):
            self.page.setPlainText("There is no orbit to work through.")
            return
        zoom = _PRESENTED_ZOOM if session.look.presenting else 1.0
        images = dict[str, QImage]()

        def source(image: str | Picture) -> str:
            name = f"image{len(images)}"
            if isinstance(image, Picture):
                images[name] = QImage.fromData(image.png)
            else:
                ink = self.palette().text().color().name()
                images[name] = _formula_image(image, ink, zoom * self.devicePixelRatioF())
            return name

        steps = steps_of(comparison, solutions[self.method.value], session.units)
        html = body_html(steps, source, zoom)
        place = self.page.verticalScrollBar().value()
        document = self.page.document()
        document.clear()
        for name, image in images.items():
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
        document.setDefaultStyleSheet(_STYLE)
        self.page.setHtml(html)
        self.page.verticalScrollBar().setValue(place if before == self.method.value else 0)
