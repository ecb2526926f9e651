"""pyqtgraph's OpenGL view, drawing into an image that any widget can paint.

An OpenGL widget in the window would make Qt compose the whole window through OpenGL, at every
change of any cell. Without a graphics card that takes longer than solving the orbit.
"""

import numpy as np
from OpenGL import GL
from pyqtgraph.opengl import GLViewWidget
from PySide6.QtCore import QRect
from PySide6.QtGui import QImage, QPainter
from PySide6.QtOpenGL import QOpenGLFramebufferObject

from ordet.gui.views.orbit.gl_items import Frame, GlobeItem, LinesItem, SiteItem
from ordet.scene.backdrop import SPACE
from ordet.scene.flat import Flat
from ordet.twobody.vectors import Array

_TILE_PX = 4096  # which every driver allows; a larger picture is drawn in tiles


def _to_tile(tile: QRect, whole: QRect) -> Array:
    """Return the matrix from the picture's clip coordinates to a tile's, flipped top to bottom."""
    x, y = whole.width() / tile.width(), whole.height() / tile.height()
    left = x - 1 - 2 * tile.x() / tile.width()
    top = y - 1 - 2 * tile.y() / tile.height()
    return np.array([[x, 0, 0, left], [0, -y, 0, top], [0, 0, 1, 0], [0, 0, 0, 1]])


class SceneView(GLViewWidget):  # type: ignore[misc]
    """An OpenGL view that is never shown. One serves the whole process, and outlives its panes."""

    def __init__(self) -> None:
        super().__init__()
        self.resize(16, 16)
        self.grabFramebuffer()  # this creates its OpenGL context
        if not self.isValid():
            raise RuntimeError("this computer's OpenGL cannot draw off the screen")
        self.setBackgroundColor(SPACE)
        self._target: QOpenGLFramebufferObject | None = None
        for order, item in enumerate((SiteItem(), GlobeItem(), LinesItem())):
            item.setDepthValue(order)
            self.addItem(item)

    def _tile(self, frame: Frame, width: int, height: int) -> QImage:
        if self._target is None or (self._target.width(), self._target.height()) != (width, height):
            depth = QOpenGLFramebufferObject.Attachment.CombinedDepthStencil
            self._target = QOpenGLFramebufferObject(width, height, depth)
        self._target.bind()
        GL.glViewport(0, 0, width, height)
        for item in self.items:
            item.frame, item.error = frame, None
        self.paint(region=(0, 0, width, height), viewport=(0, 0, width, height))
        for item in self.items:
            if item.error:
                raise item.error
        image = QImage(width, height, QImage.Format.Format_RGB32)
        pixels = np.frombuffer(image.bits(), dtype=np.uint8)
        GL.glReadPixels(0, 0, width, height, GL.GL_BGRA, GL.GL_UNSIGNED_BYTE, pixels)
        return image

    def image_of(self, flat: Flat, density: float) -> QImage:
        whole = QRect(0, 0, *(max(round(side * density), 1) for side in flat.lens.size))
        tiles = [
            QRect(x, y, _TILE_PX, _TILE_PX).intersected(whole)
            for x in range(0, whole.width(), _TILE_PX)
            for y in range(0, whole.height(), _TILE_PX)
        ]
        self.makeCurrent()
        frames = {tile: Frame(flat, _to_tile(tile, whole), density) for tile in tiles}
        if len(tiles) == 1:
            return self._tile(frames[whole], whole.width(), whole.height())
        image = QImage(whole.size(), QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            for tile, frame in frames.items():
                painter.drawImage(tile.topLeft(), self._tile(frame, tile.width(), tile.height()))
        return image

    def release(self) -> None:
        """Release the framebuffer while its OpenGL context still exists."""
        self.makeCurrent()
        self._target = None
        self.doneCurrent()
