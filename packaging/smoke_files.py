"""The files that the smoke test writes and looks into, with only Python's own library."""

import struct
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
PNG_SIGNATURE_BYTES = 8
PNG_RGBA = 6  # the colour type with four bytes a pixel


def text_cell(text: str) -> str:
    return f'<c t="inlineStr"><is><t>{text}</t></is></c>'


def write_workbook(path: Path, rows: list[list[str]]) -> None:
    cells = "".join(f"<row>{''.join(map(text_cell, row))}</row>" for row in rows)
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    link = f'<Relationship Id="r1" Type="{RELATIONS}/worksheet" Target="sheet.xml"/>'
    sheets = '<sheets><sheet name="s" sheetId="1" r:id="r1"/></sheets>'
    part = f'<Override PartName="/xl/workbook.xml" ContentType="{kind}"/>'
    links = f'<Relationships xmlns="{PACKAGE}/relationships">{link}</Relationships>'
    files = {
        "[Content_Types].xml": f'<Types xmlns="{PACKAGE}/content-types">{part}</Types>',
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}">{sheets}</workbook>',
        "xl/_rels/workbook.xml.rels": links,
        "xl/sheet.xml": f'<worksheet xmlns="{MAIN}"><sheetData>{cells}</sheetData></worksheet>',
    }
    with zipfile.ZipFile(path, "w") as book:
        for name, xml in files.items():
            book.writestr(name, xml)


def image_data(png: bytes) -> bytes:
    """The IDAT chunks, unpacked. A chunk is its size, its type, its data and a checksum."""
    packed = b""
    at = PNG_SIGNATURE_BYTES
    while at < len(png):
        size, kind = struct.unpack_from(">I4s", png, at)
        if kind == b"IDAT":
            packed += png[at + 8 : at + 8 + size]
        at += size + 12
    return zlib.decompress(packed)


def predicted(method: int, left: int, up: int, corner: int) -> int:
    """What PNG's filters 1 to 4 (sub, up, average and Paeth) took off a byte."""
    if method == 1:
        return left
    if method == 2:
        return up
    if method == 3:
        return (left + up) // 2
    return min((left, up, corner), key=lambda near: abs(left + up - corner - near))


def pixels(path: Path) -> Iterator[bytearray]:
    """Those of an 8-bit PNG."""
    png = path.read_bytes()
    width, height, _, colour_type = struct.unpack(">IIBB", png[16:26])
    raw = image_data(png)
    step = 4 if colour_type == PNG_RGBA else 3
    stride = width * step + 1  # each line begins with the number of its filter
    above = bytearray(step * (width + 1))
    for y in range(height):
        method = raw[y * stride]
        line = bytearray(step) + raw[y * stride + 1 : (y + 1) * stride]  # after one pixel of zeros
        if method:
            for k in range(step, len(line)):
                guess = predicted(method, line[k - step], above[k], above[k - step])
                line[k] = (line[k] + guess) % 256
        above = line
        yield from (line[k : k + 3] for k in range(step, len(line), step))


def shows_globe(path: Path) -> bool:
    sea = land = orbit = 0
    for red, green, blue in pixels(path):
        sea += 50 < blue < 170 and red < 0.6 * blue and green < 0.8 * blue
        land += 70 < red < 225 and 0.55 * red < blue < 0.92 * red and blue < green < red
        orbit += (red, green, blue) == (0xF5, 0xA6, 0x23)
    return sea > 5000 and land > 1000 and orbit > 30


def says_opengl(path: Path) -> bool:
    """A screenshot notes what drew its 3D view."""
    return b"tEXt3D\0OpenGL" in path.read_bytes()


def is_dark(path: Path) -> bool:
    """By the corner of the menu bar."""
    return max(next(pixels(path))) < 100
