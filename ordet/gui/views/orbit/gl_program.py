"""A shader program with its buffer of vertices, and the Earth's image as a texture."""

import ctypes
from functools import cache
from pathlib import Path

import numpy as np
from OpenGL import GL
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage

from ordet.gui.views.orbit.shaders import Source
from ordet.twobody.vectors import Array

_FLOAT_BYTES = 4


def _compiled(kind: int, code: str) -> int:
    shader = GL.glCreateShader(kind)
    GL.glShaderSource(shader, f"#version 120\n{code}")
    GL.glCompileShader(shader)
    if not GL.glGetShaderiv(shader, GL.GL_COMPILE_STATUS):
        raise RuntimeError(f"a shader does not compile: {GL.glGetShaderInfoLog(shader)!r}")
    return shader


class Program:
    def __init__(self, source: Source) -> None:
        self._sizes = list(source.attributes.values())
        self._program = GL.glCreateProgram()
        GL.glAttachShader(self._program, _compiled(GL.GL_VERTEX_SHADER, source.vertex))
        GL.glAttachShader(self._program, _compiled(GL.GL_FRAGMENT_SHADER, source.fragment))
        for location, name in enumerate(source.attributes):
            GL.glBindAttribLocation(self._program, location, name)
        GL.glLinkProgram(self._program)
        if not GL.glGetProgramiv(self._program, GL.GL_LINK_STATUS):
            raise RuntimeError("the shaders do not link")
        self._buffer = GL.glGenBuffers(1)
        self._count = 0

    def fill(self, vertices: Array) -> None:
        """Upload the vertices, given one to a row with their attributes side by side."""
        packed = np.ascontiguousarray(vertices, dtype=np.float32)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._buffer)
        GL.glBufferData(GL.GL_ARRAY_BUFFER, packed.nbytes, packed, GL.GL_DYNAMIC_DRAW)
        self._count = len(packed)

    def _set(self, name: str, value: Array) -> None:
        location = GL.glGetUniformLocation(self._program, name)
        if value.ndim == 2:
            GL.glUniformMatrix4fv(location, 1, GL.GL_TRUE, value)
        else:
            getattr(GL, f"glUniform{value.size}f")(location, *value.ravel().tolist())

    def draw(self, mode: int, **uniforms: object) -> None:
        GL.glUseProgram(self._program)
        for name, value in uniforms.items():
            self._set(name, np.asarray(value, dtype=np.float32))
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._buffer)
        stride, offset = _FLOAT_BYTES * sum(self._sizes), 0
        for location, size in enumerate(self._sizes):
            GL.glEnableVertexAttribArray(location)
            start = ctypes.c_void_p(offset)
            GL.glVertexAttribPointer(location, size, GL.GL_FLOAT, GL.GL_FALSE, stride, start)
            offset += _FLOAT_BYTES * size
        GL.glDrawArrays(mode, 0, self._count)
        for location in range(len(self._sizes)):
            GL.glDisableVertexAttribArray(location)


@cache  # one OpenGL context serves the whole process
def load_texture(path: Path) -> int:
    """Load a globe's image as a mipmapped texture, and return its OpenGL name."""
    image = QImage(str(path))
    largest = int(GL.glGetIntegerv(GL.GL_MAX_TEXTURE_SIZE))
    if image.width() > largest:
        image = image.scaledToWidth(largest)
    texture, flat = int(GL.glGenTextures(1)), GL.GL_TEXTURE_2D
    GL.glBindTexture(flat, texture)
    settings = {
        GL.GL_TEXTURE_MIN_FILTER: GL.GL_LINEAR_MIPMAP_NEAREST,
        GL.GL_TEXTURE_MAG_FILTER: GL.GL_LINEAR,
        GL.GL_TEXTURE_WRAP_S: GL.GL_REPEAT,
        GL.GL_TEXTURE_WRAP_T: GL.GL_CLAMP_TO_EDGE,
    }
    for name, value in settings.items():
        GL.glTexParameteri(flat, name, value)
    # With no graphics card, OpenGL is slower than Qt at making the mipmaps.
    for level in range(image.width().bit_length()):
        if level:
            half = (max(side // 2, 1) for side in (image.width(), image.height()))
            image = image.scaled(QSize(*half), mode=Qt.TransformationMode.SmoothTransformation)
        rgba = image.convertToFormat(QImage.Format.Format_RGBA8888)
        pixels = np.frombuffer(rgba.constBits(), dtype=np.uint8)
        size = rgba.width(), rgba.height()
        GL.glTexImage2D(flat, level, GL.GL_RGBA, *size, 0, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)
    return texture
