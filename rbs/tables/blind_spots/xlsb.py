"""xlsb, whose parts are streams of typed records ([MS-XLSB])."""

import struct
import zipfile
from collections.abc import Iterator

from rbs.tables.blind_spots.marks import ERROR_CODES, Marks, error_cell, sheet_part

_ROW, _SHEET_ENTRY, _MERGE = 0, 156, 176
_VALUES, _ERRORS = range(2, 12), (3, 11)


def look(archive: zipfile.ZipFile, sheet: str) -> Marks:
    entries = (_strings(body[8:]) for kind, body in _records(archive.read("xl/workbook.bin")) if kind == _SHEET_ENTRY)
    identity = next(identity for identity, name in entries if name == sheet)
    marks, row = Marks(), 0
    for kind, body in _records(sheet_part(archive, "xl/_rels/workbook.bin.rels", identity)):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind in _VALUES:
            (column,) = struct.unpack_from("<I", body)
            marks.reach(row, column)
            if kind in _ERRORS:
                marks.unreadable.append((row, column, error_cell(ERROR_CODES.get(body[8], "#N/A"))))
        elif kind == _MERGE:
            marks.merged.append(struct.unpack_from("<3I", body))
    return marks


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _varint(data, at)
        size, at = _varint(data, at)
        yield kind, data[at : at + size]
        at += size


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = shift = 0
    while data[at] & 0x80:
        value, shift, at = value | (data[at] & 0x7F) << shift, shift + 7, at + 1
    return value | data[at] << shift, at + 1


def _strings(data: bytes) -> list[str]:
    """Each is a count of characters, or -1 for none, and then UTF-16."""
    strings: list[str] = []
    while len(data) >= 4 and len(strings) < 2:
        end = 4 + 2 * max(struct.unpack_from("<i", data)[0], 0)
        strings.append(data[4:end].decode("utf-16-le"))
        data = data[end:]
    return strings
