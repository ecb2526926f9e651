"""The items of the OpenGL scene. Each draws its own part of a flattened scene."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from OpenGL import GL
from pyqtgraph.opengl.GLGraphicsItem import GLGraphicsItem
from PySide6.QtGui import QColor

from ordet.gui.views.orbit import shaders
from ordet.gui.views.orbit.gl_program import Program, load_texture
from ordet.scene.backdrop import AIR, AIR_HEIGHT, EARTH_IMAGE, SHARP_EARTH_IMAGE, zenith_colour
from ordet.scene.flat import FACE_OPACITY, THROUGH_OPACITY, Flat, Polygon
from ordet.scene.globe import Globe
from ordet.scene.strokes import Strokes
from ordet.scene.things import Style
from ordet.twobody.vectors import TAU, Array, direction, norm, perpendiculars, unit

_MERIDIANS = 128  # the mesh then lies at most 4 km inside the Earth, which the rim of air covers
_RIM_POINTS = 193
_RIM_INSIDE = 0.004  # in radii
_PLAIN_IMAGE_PX = 2048 / TAU  # per radius: a globe that is drawn larger needs the sharp image
_BLURRED = 1.5
_SOFT_EDGE_PX = 1.0


class Frame(NamedTuple):
    """One tile of a picture."""

    flat: Flat
    to_tile: Array  # from the whole picture's clip coordinates to the tile's
    density: float  # pixels of the image for each of the picture's


class Item(GLGraphicsItem):  # type: ignore[misc]
    """A scene item. It keeps an exception from `paint` for the view to raise."""

    shader: shaders.Source
    frame: Frame
    error: Exception | None = None

    @cached_property
    def program(self) -> Program:
        return Program(self.shader)

    def paint(self) -> None:
        try:
            self.draw(self.frame.flat)
        except Exception as error:
            self.error = error

    def draw(self, flat: Flat) -> None:
        raise NotImplementedError

    def pixels_to_clip(self) -> Array:
        x, y = 2 / self.frame.flat.lens.size
        return self.frame.to_tile @ [[x, 0, 0, -1], [0, -y, 0, 1], [0, 0, 1, 0], [0, 0, 0, 1]]


def _switch(depth_test: bool, writes_depth: bool, blend: bool) -> None:
    (GL.glEnable if depth_test else GL.glDisable)(GL.GL_DEPTH_TEST)
    (GL.glEnable if blend else GL.glDisable)(GL.GL_BLEND)
    GL.glDepthMask(writes_depth)
    GL.glDepthFunc(GL.GL_LEQUAL)
    GL.glBlendFuncSeparate(GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA, GL.GL_ZERO, GL.GL_ONE)


def _strip(rows: Array) -> Array:
    """Return one triangle strip over a grid (rows, columns, n), with repeats to join its rows."""
    bands = np.stack([rows[:-1], rows[1:]], axis=2).reshape(len(rows) - 1, -1, rows.shape[-1])
    return np.concatenate([bands[:, :1], bands, bands[:, -1:]], axis=1).reshape(-1, rows.shape[-1])


class GlobeItem(Item):
    """The body as a textured mesh, and the rim of air on its edge."""

    shader = shaders.RIM

    @cached_property
    def _surface(self) -> Program:
        along_equator = np.linspace(0, 1, _MERIDIANS + 1)
        u, v = np.meshgrid(along_equator, along_equator[::2])
        program = Program(shaders.GLOBE)
        program.fill(_strip(np.dstack([direction((u - 0.5) * TAU, (0.5 - v) * np.pi), u, v])))
        return program

    def _image(self, flat: Flat, globe: Globe) -> int:
        """Choose the globe's texture. The sharp one is slow to load, so it waits for a close-up."""
        lens, radius_km = flat.lens, float(norm(globe.from_unit[:, 0]))
        nearest_km = float(norm(lens.eye_km)) - radius_km
        scale = lens.focal_px / (lens.pose.distance_km if lens.pose.orthographic else nearest_km)
        close = self.frame.density * scale * radius_km > _BLURRED * _PLAIN_IMAGE_PX
        return load_texture(SHARP_EARTH_IMAGE if close and globe.tint is None else EARTH_IMAGE)

    def _draw_rim(self, globe: Globe, eye: Array, to_clip: Array, sun: Array) -> None:
        # The edge is the circle where lines from the eye touch the unit sphere.
        towards, cosine = unit(eye), 1 / float(norm(eye))
        east, north = perpendiculars(towards)
        around = np.linspace(0, TAU, _RIM_POINTS)[:, None]
        aside = np.cos(around) * east + np.sin(around) * north
        edge = cosine * towards + np.sqrt(max(1 - cosine**2, 0.0)) * aside
        top = _RIM_INSIDE if globe.tint else AIR_HEIGHT
        levels = {-1.0: 1 - _RIM_INSIDE, 0.0: 1.0, 1.0: 1 + top}
        rings = [np.column_stack([r * edge, np.full(len(edge), one)]) for one, r in levels.items()]
        _switch(depth_test=False, writes_depth=False, blend=True)
        self.program.fill(_strip(np.array(rings)))
        self.program.draw(GL.GL_TRIANGLE_STRIP, to_clip=to_clip, sun=sun, colour=globe.tint or AIR)

    def draw(self, flat: Flat) -> None:
        lens, globe = flat.lens, flat.globe
        if globe is None or lens.pose.horizon:
            return
        to_view = np.eye(4)
        to_view[:3] = lens.to_view @ np.column_stack([globe.from_unit, -lens.eye_km])
        to_clip = self.frame.to_tile @ lens.clip_matrix() @ to_view / lens.pose.distance_km
        eye, sun = globe.to_unit @ lens.far_eye_km, unit(globe.to_unit @ globe.sun)
        tint = (*globe.tint, 1.0) if globe.tint else np.zeros(4)

        _switch(depth_test=True, writes_depth=True, blend=False)
        GL.glBindTexture(GL.GL_TEXTURE_2D, self._image(flat, globe))
        GL.glEnable(GL.GL_CULL_FACE)
        self._surface.draw(GL.GL_TRIANGLE_STRIP, to_clip=to_clip, eye=eye, sun=sun, tint=tint)
        GL.glDisable(GL.GL_CULL_FACE)
        self._draw_rim(globe, eye, to_clip, sun)


class SiteItem(Item):
    """The sky and the ground, from a site."""

    shader = shaders.SITE

    def draw(self, flat: Flat) -> None:
        if horizon := flat.lens.pose.horizon:
            corners_px = flat.lens.size * [[0, 0], [1, 0], [0, 1], [1, 1]]
            ways = flat.lens.rays(*corners_px.T).direction  # equally long, so they interpolate
            zenith = zenith_colour(flat.globe, horizon.up)
            _switch(depth_test=False, writes_depth=False, blend=False)
            self.program.fill(np.hstack([corners_px, ways]))
            to_clip = self.pixels_to_clip()
            self.program.draw(GL.GL_TRIANGLE_STRIP, to_clip=to_clip, up=horizon.up, zenith=zenith)


def _ink(style: Style, opacity: float) -> list[float]:
    colour = QColor(style.colour)
    return [colour.redF(), colour.greenF(), colour.blueF(), opacity]


def _face_vertices(face: Polygon) -> Array:
    count = len(face.depth)
    inside = np.tile([*_ink(face.style, FACE_OPACITY), 0.0, 1.0], (count, 1))
    return np.column_stack([face.corners_px, face.depth, inside])


def _line_vertices(strokes: Strokes, inks: Array, density: float) -> Array:
    """Return two triangles for each line segment, with shape (segments, 6, n)."""
    half_px = strokes.width_px[..., None] / 2
    reach_px = (half_px + _SOFT_EDGE_PX / density) * [-1, 1]
    corners = np.empty((len(strokes.curve), 2, 2, 9), dtype=np.float32)  # by end, then by side
    aside_px = reach_px[..., None] * strokes.normal[:, :, None]
    corners[..., :2] = strokes.ends_px[:, :, None] + aside_px
    corners[..., 2] = strokes.depth[..., None]
    corners[..., 3:7] = inks[strokes.curve, None, None]
    corners[..., 7], corners[..., 8] = density * reach_px, density * half_px
    return corners.reshape(-1, 4, 9)[:, [0, 1, 2, 2, 1, 3]]


class LinesItem(Item):
    """The faces and the lines, wherever the depth buffer says that the body does not hide them."""

    shader = shaders.PAINT

    def _paint(self, mode: int, vertices: Array, opacity: float = 1.0) -> None:
        if vertices.size:
            self.program.fill(vertices.reshape(-1, vertices.shape[-1]))
            self.program.draw(mode, to_clip=self.pixels_to_clip(), opacity=opacity)

    def draw(self, flat: Flat) -> None:
        _switch(depth_test=True, writes_depth=False, blend=True)
        for face in flat.faces:
            self._paint(GL.GL_TRIANGLE_FAN, _face_vertices(face))
        styles = [curve.style for curve in flat.curves]
        inks = np.array([_ink(style, style.opacity) for style in styles]).reshape(-1, 4)
        vertices = _line_vertices(flat.strokes, inks, self.frame.density)
        self._paint(GL.GL_TRIANGLES, vertices)

        GL.glDepthFunc(GL.GL_GREATER)
        self._paint(GL.GL_TRIANGLES, vertices[flat.strokes.through], THROUGH_OPACITY)
        GL.glDepthMask(True)  # or the next frame could not clear the buffer
