"""The chosen method, worked through with the user's own numbers."""

from functools import lru_cache

from PySide6.QtCore import QByteArray, Qt, QUrl
from PySide6.QtGui import QImage, QPainter, QTextDocument
from PySide6.QtWidgets import QLayout, QTextBrowser

from ordet.gui.parts.widgets import Choice, Pane, across, down, label
from ordet.methods.table import METHODS
from ordet.report.page import Picture
from ordet.scene.columns import columns_of


@lru_cache(maxsize=256)
def _formula_image(latex: str, ink: str, scale: float) -> QImage:
    from PySide6.QtSvg import QSvgRenderer

    from ordet.report.formula import typeset

    svg, width, height = typeset(latex)
    image = QImage(
        round(round(width) * scale),
        round(round(height) * scale),
        QImage.Format.Format_ARGB32_Premultiplied,
    )
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(QByteArray(svg.replace("#000000", ink).encode())).render(painter)
    return image


class StepsTab(Pane):
    def build(self) -> QLayout:
        self.method = Choice({}, lambda _name: self.refresh())
        self.units = Choice(
            {"km": False, "canonical": True}, lambda on: self.session.set_look(canonical=on)
        )
        self.page = QTextBrowser()
        self.page.setAccessibleName("Steps")
        self.page.setOpenLinks(False)
        return down(
            across(label("Met&hod", self.method), self.method, self.units, None),
            self.page,
            margin=4,
        )

    def refresh(self) -> None:
        from ordet.report.html import body_html
        from ordet.report.steps.whole import steps_of

        session, before, comparison = self.session, self.method.value, self.session.comparison
        if comparison and comparison.pending and before in comparison.pending:
            return  # the method on show is about to arrive
        columns = (
            columns_of(comparison, session.look.orbit, every_method=True) if comparison else []
        )
        solutions = {
            column.solution.method: column.solution for column in columns if column.solution
        }
        self.method.offer({METHODS[name].title: name for name in solutions})
        self.method.show_value(before if before in solutions else next(iter(solutions), None))
        self.units.show_value(session.look.canonical)
        if not (comparison and solutions):
            self.page.setPlainText("There is no orbit to work through.")
            return
        zoom = 1.4 if session.look.presenting else 1.0
        images = dict[str, QImage]()

        def source(image: str | Picture) -> str:
            ink = self.palette().text().color().name()
            made = (
                QImage.fromData(image.png)
                if isinstance(image, Picture)
                else _formula_image(image, ink, zoom * self.devicePixelRatioF())
            )
            images[name := f"image{len(images)}"] = made
            return name

        html = body_html(
            steps_of(comparison, solutions[self.method.value], session.units), source, zoom
        )
        place = self.page.verticalScrollBar().value()
        self.page.document().clear()
        for name, image in images.items():
            self.page.document().addResource(
                QTextDocument.ResourceType.ImageResource, QUrl(name), image
            )
        self.page.document().setDefaultStyleSheet(
            ".formula, .values, .grid { margin-left: 24px } .formula { margin-top: 2px; margin-bottom: 4px } p { "
            "margin-bottom: 4px }"
        )
        self.page.setHtml(html)
        self.page.verticalScrollBar().setValue(place if before == self.method.value else 0)
