"""The textured globe, drawn by OpenGL into an image that any widget can paint."""

import atexit
from functools import cache

import numpy as np
from PySide6.QtGui import (
    QGuiApplication,
    QImage,
    QMatrix4x4,
    QOffscreenSurface,
    QOpenGLContext,
    QVector3D,
    QVector4D,
)
from PySide6.QtOpenGL import (
    QOpenGLBuffer,
    QOpenGLFramebufferObject,
    QOpenGLShader,
    QOpenGLShaderProgram,
    QOpenGLTexture,
)

from ordet.scene.globe import AIR, EARTH_IMAGE, GAMMA, NIGHT, SEA, Globe
from ordet.twobody.vectors import Array, direction

_TRIANGLES = 0x0004
_FLOAT = 0x1406
_COLOUR_BUFFER = 0x4000
_CULL_FACE = 0x0B44
_VERTEX = """
attribute vec3 position; attribute vec2 place;
uniform mat4 to_view; uniform vec4 window;
varying vec3 normal; varying vec2 uv;
void main() {
    normal = (to_view * vec4(position, 0.0)).xyz; uv = place;
    gl_Position = vec4(normal.xy * window.xy + window.zw, 0.0, 1.0);
}"""
# The same shading as `report.globe.shade`, with a soft edge.
_FRAGMENT = f"""
uniform sampler2D image; uniform mediump vec3 light;
uniform mediump vec4 tint; uniform mediump vec3 edge;
varying highp vec3 normal; varying highp vec2 uv;
void main() {{
    highp float inward = 1.0 - length(normal.xy);
    mediump float up = max(normal.z, 0.0), low = 1.0 - up;
    mediump vec3 ground = pow(texture2D(image, uv).rgb, vec3({GAMMA}));
    mediump vec3 colour = mix(ground + vec3{SEA} * (1.0 - ground), tint.rgb, tint.a);
    mediump float day = clamp(dot(normal, light) * 3.0 + 0.5, 0.0, 1.0);
    colour = colour * ({NIGHT} + (1.0 - {NIGHT}) * day) * (0.75 + 0.25 * up);
    colour += 0.55 * low * low * low * vec3{AIR} * (1.0 - tint.a);
    gl_FragColor = vec4(min(colour, 1.0), 1.0) * clamp(inward * edge.x, 0.0, 1.0);
}}"""


def _mesh(columns: int = 96, rows: int = 48) -> Array:
    """Triangles of x, y, z, u, v, anticlockwise from outside."""
    u, v = np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1))
    grid = np.dstack([direction((u - 0.5) * 2 * np.pi, (0.5 - v) * np.pi), u, v])
    a = grid[:-1, :-1]
    b = grid[1:, :-1]
    c = grid[1:, 1:]
    d = grid[:-1, 1:]
    return np.stack([a, b, c, a, c, d], axis=2).astype(np.float32).reshape(-1, 5)


class GlobeRenderer:
    """One for the process, with a context of its own, so that views can come and go freely."""

    def __init__(self) -> None:
        self._surface = QOffscreenSurface()
        self._context = QOpenGLContext()
        self._target: QOpenGLFramebufferObject | None = None
        self._surface.create()
        if not (self._context.create() and self._context.makeCurrent(self._surface)):
            raise RuntimeError("this computer offers no OpenGL")
        self._program = QOpenGLShaderProgram()
        self._program.bindAttributeLocation("position", 0)
        self._program.bindAttributeLocation("place", 1)
        built = QOpenGLFramebufferObject.hasOpenGLFramebufferObjects()
        for kind, code in (
            (QOpenGLShader.ShaderTypeBit.Vertex, _VERTEX),
            (QOpenGLShader.ShaderTypeBit.Fragment, _FRAGMENT),
        ):
            built = built and self._program.addShaderFromSourceCode(kind, code)
        if not (built and self._program.link()):
            raise RuntimeError("this computer's OpenGL is older than version 2.1")
        self._texture = QOpenGLTexture(QImage(str(EARTH_IMAGE)))
        self._texture.setMinMagFilters(
            QOpenGLTexture.Filter.LinearMipMapNearest, QOpenGLTexture.Filter.Linear
        )
        self._texture.setWrapMode(QOpenGLTexture.WrapMode.ClampToEdge)
        mesh = _mesh()
        self._vertices = QOpenGLBuffer()
        self._count = len(mesh)
        self._vertices.create()
        self._vertices.bind()
        self._vertices.allocate(mesh.tobytes(), mesh.nbytes)

    def render(self, globe: Globe, width: int, height: int, centre: Array, radius: float) -> QImage:
        """An image of that many pixels, with the globe's centre and radius in them."""
        self._context.makeCurrent(self._surface)
        gl = self._context.functions()
        program = self._program
        if self._target is None or (self._target.width(), self._target.height()) != (width, height):
            self._target = QOpenGLFramebufferObject(width, height)
        self._target.bind()
        gl.glViewport(0, 0, width, height)
        gl.glClearColor(0, 0, 0, 0)
        gl.glClear(_COLOUR_BUFFER)
        gl.glEnable(_CULL_FACE)
        program.bind()
        self._texture.bind()
        self._vertices.bind()
        for location, offset, size in ((0, 0, 3), (1, 12, 2)):
            program.enableAttributeArray(location)
            program.setAttributeBuffer(location, _FLOAT, offset, size, 20)
        uniforms = {
            "to_view": QMatrix4x4(np.pad(globe.to_view, (0, 1)).ravel().tolist()),
            "window": QVector4D(
                2 * radius / width,
                2 * radius / height,
                2 * centre[0] / width - 1,
                1 - 2 * centre[1] / height,
            ),
            "light": QVector3D(*globe.light.tolist()),
            "tint": QVector4D(
                QVector3D(*(globe.tint or (0.0, 0.0, 0.0))), float(globe.tint is not None)
            ),
            "edge": QVector3D(radius, 0, 0),
        }
        for name, value in uniforms.items():
            program.setUniformValue(program.uniformLocation(name), value)
        gl.glDrawArrays(_TRIANGLES, 0, self._count)
        return self._target.toImage()

    def release(self) -> None:
        """While the context is still there to release them in."""
        self._context.makeCurrent(self._surface)
        self._texture.destroy()
        self._vertices.destroy()
        self._target = None


@cache
def renderer() -> GlobeRenderer | str:
    """The renderer, or why there is none."""
    if QGuiApplication.platformName() in ("offscreen", "minimal"):
        return "there is no screen with OpenGL"
    try:
        made = GlobeRenderer()
    except RuntimeError as error:
        return str(error)
    atexit.register(made.release)
    return made
