"""Workbooks in the xlsx format, read as a stream.

The workbook libraries allocate a sheet's whole rectangle, however empty, and hand over an error
cell as a blank one. Neither will do for an upload that holds payments.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from xml.parsers import expat

from common.tables import refusals
from common.tables.dates import from_serial
from common.tables.sheets import (
    LARGEST_UNPACKED_MB,
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_SHEETS,
    Allowance,
    Cell,
    ErrorCell,
    Line,
    Sheet,
    exact,
    trim,
)

Attributes = dict[str, str]

_CHUNK = 1 << 20
_MOST_TAGS = 4 * MOST_CELLS
_MOST_DEPTH = 50
_MOST_SETTINGS = 200_000
_LONGEST_CELL = 32_767
_TRUE = ("1", "true")
# The built-in formats that show dates and times, the East Asian ones included.
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*!].|general|G/通用格式', re.IGNORECASE)
_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError),
    *(LookupError, ValueError, ArithmeticError, RuntimeError),
)


def read_xlsx(content: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _Workbook(archive).sheets()
    except _DAMAGE as error:
        raise refusals.DAMAGED() from error


class _Package:
    """The archive's XML parts, within one budget of bytes and tags."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.parts = {p.filename.replace("\\", "/").lower(): p for p in archive.infolist()}
        self.tags = 0
        self.opened: set[str] = set()
        # zipfile never yields more than the size that a part declares.
        if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED_MB << 20:
            raise refusals.TOO_LARGE_UNPACKED(limit=LARGEST_UNPACKED_MB)

    def parse(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        part = self.parts[name]
        if name in self.opened or part.compress_type > zipfile.ZIP_DEFLATED:
            raise refusals.DAMAGED()
        self.opened.add(name)
        # Counting first takes a hundredth of the time that parsing would.
        with self.archive.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                self.tags += (tags := chunk.count(b"<"))
                if self.tags > _MOST_TAGS or (not tags and len(chunk) == _CHUNK):
                    raise refusals.TOO_MANY_CELLS()
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = text
        with self.archive.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                parser.Parse(chunk)
        parser.Parse(b"", True)

    def elements(self, name: str) -> list[tuple[str, Attributes]]:
        """Every element of a small part, in order."""
        found: list[tuple[str, Attributes]] = []

        def start(tag: str, attributes: Attributes) -> None:
            if len(found) > _MOST_SETTINGS:
                raise refusals.TOO_MANY_CELLS()
            found.append((_local(tag), {_local(key): v for key, v in attributes.items()}))

        if name in self.parts:
            self.parse(name, start)
        return found


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.package = _Package(archive)
        self.allowance = Allowance()
        self.settings = self.package.elements("xl/workbook.xml")
        if not self.settings:
            raise refusals.NOT_A_TABLE()
        self.from_1904 = any(each.get("date1904") in _TRUE for _tag, each in self.settings)
        self.formats = self._number_formats()
        self.strings: list[str] = []

    def sheets(self) -> list[Sheet]:
        paths = {
            link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:].lower()
            for tag, link in self.package.elements("xl/_rels/workbook.xml.rels")
            if tag == "Relationship"
        }
        listed = [each for tag, each in self.settings if tag == "sheet"]
        if len(listed) > MOST_SHEETS:
            raise refusals.TOO_MANY_CELLS()
        if "xl/sharedstrings.xml" in self.package.parts:
            _Part(self).read("xl/sharedstrings.xml")
        return [
            Sheet(
                each["name"],
                _Part(self).read(paths[each["id"]]),
                hidden=each.get("state", "visible") != "visible",
            )
            for each in listed
        ]

    def _number_formats(self) -> dict[str, str]:
        """By style: "date", "万" or a run of zeros, where the format changes what is seen."""
        meanings = dict.fromkeys(map(str, _DATE_FORMATS), "date")
        styles: list[str] = []
        in_cell_styles = False
        for tag, each in self.package.elements("xl/styles.xml"):
            if tag == "numFmt" and not styles:
                meanings[each["numFmtId"]] = _meaning(each["formatCode"][:255])
            elif tag in ("cellXfs", "cellStyleXfs"):
                in_cell_styles = tag == "cellXfs"
            elif tag == "xf" and in_cell_styles:
                styles.append(meanings.get(each.get("numFmtId", ""), ""))
        return {str(index): meaning for index, meaning in enumerate(styles) if meaning}

    def cell(self, attributes: Attributes, text: str) -> Cell:
        match attributes.get("t", "n"):
            case "s":
                return self.strings[int(text)]
            case "n":
                return self._number(float(text), self.formats.get(attributes.get("s", "0"), ""))
            case "e":
                return ErrorCell(text)
            case "b":
                return "TRUE" if text in _TRUE else "FALSE"
        return _text(text)

    def _number(self, stored: float, meaning: str) -> Cell:
        number = exact(stored)
        if not number.is_finite():
            return ErrorCell("#NUM!")
        if not meaning:
            return number
        if meaning == "date":
            moment = from_serial(Decimal(stored), from_1904=self.from_1904)
            return number if moment is None else moment
        if meaning in ("万", "亿"):
            return f"{number:f}{meaning}"
        return str(number).zfill(len(meaning)) if str(number).isdigit() else number


class _Part:
    """Reads a worksheet into lines, or the shared strings into the workbook."""

    def __init__(self, workbook: _Workbook) -> None:
        self.workbook = workbook
        self.lines: list[Line] = []
        self.cells: list[Cell] = []
        self.attributes: Attributes = {}
        self.number = self.column = self.depth = 0
        self.hidden = self.formula = self.collecting = self.phonetic = False
        self.text = ""

    def read(self, name: str) -> list[Line]:
        self.workbook.package.parse(name, self._start, self._end, self._collect)
        return self.lines

    def _start(self, tag: str, attributes: Attributes) -> None:
        self.depth += 1
        if self.depth > _MOST_DEPTH:
            raise refusals.DAMAGED()
        match _local(tag):
            case "c":
                self.attributes, self.text, self.formula = attributes, "", False
                letters = attributes.get("r", "").rstrip("0123456789")
                self.column = _column_number(letters) if letters else self.column + 1
            case "v" | "t":
                self.collecting = not self.phonetic
            case "row":
                self.number = int(attributes.get("r", self.number + 1))
                self.cells, self.column = [], 0
                self.hidden = attributes.get("hidden") in _TRUE
            case "si":
                self.text = ""
            case "f":
                self.formula = True
            case "rPh":
                self.phonetic = True

    def _collect(self, text: str) -> None:
        if self.collecting:
            self.text += text
            if len(self.text) > _LONGEST_CELL:
                raise refusals.DAMAGED()

    def _end(self, tag: str) -> None:
        self.depth -= 1
        self.collecting = False
        match _local(tag):
            case "c" if self.text:
                self._place(self.workbook.cell(self.attributes, self.text))
            case "c" if self.formula and self.attributes.get("t") != "str":
                self._place(ErrorCell())
            case "row" if self.cells:
                self.workbook.allowance.spend(self.cells)
                self.lines.append(Line(self.number, self.cells, self.hidden))
                self.cells = []
            case "si":
                self.workbook.strings.append(_text(self.text))
                if len(self.workbook.strings) > MOST_CELLS:
                    raise refusals.TOO_MANY_CELLS()
            case "rPh":
                self.phonetic = False

    def _place(self, cell: Cell) -> None:
        if cell == "":
            return
        if self.column > MOST_COLUMNS:
            raise refusals.TOO_MANY_CELLS()
        gap = self.column - 1 - len(self.cells)
        if gap < 0:
            raise refusals.DAMAGED()
        self.cells += [""] * gap + [cell]


def _refuse_doctype(*_declaration: object) -> None:
    raise refusals.DAMAGED()


@lru_cache(maxsize=256)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise refusals.DAMAGED()
    return sum(26**place * (ord(c) - 64) for place, c in enumerate(reversed(letters)))


def _text(stored: str) -> str:
    if "_x" in stored:
        stored = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), stored)
    return trim(stored)


def _meaning(code: str) -> str:
    bare = _LITERALS.sub("", code)
    if re.search("[ymdhs]", bare, re.IGNORECASE):
        return "date"
    # A format that moves the decimal point shows yuan as 万. One that does not relabels them.
    if (unit := re.search("[万亿]", code)) and not re.search(r'[!\\"]\.|,(?![#0])', code):
        return unit[0]
    return code if re.fullmatch("0{2,32}", code) else ""
