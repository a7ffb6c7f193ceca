"""Puts a `Document` on pages with fpdf2. Lengths are in millimetres, and type sizes in points.

Lines are broken here, because fpdf2 breaks either at spaces alone or inside English words.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial

from django.core.files.storage import default_storage
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from fpdf import FPDF
from PIL import Image, ImageOps

from common import clock
from common.models import StoredFile
from common.pdf import Cell, Document, Row, Style, Table
from common.typeface import FONT_FILE, SIMPLIFIED_CHINESE
from common.wording import format_instant

_LEFT, _WIDTH, _MIDDLE = 15, 180, 105
_TOP, _BOTTOM = 36, 274
_PADDING = 1.5
_HEADING_HEIGHT = 9
_MOST_LINES = 30  # a taller row is cut in parts, so that each fits on a page
_PICTURE_PIXELS = (600, 600)
_POINT = 25.4 / 72
_SIZES = {Style.PLAIN: 9.5, Style.CENTRED: 9.5, Style.LABEL: 8.5, Style.LARGE: 12, Style.SMALL: 7}

Colour = tuple[int, int, int]
_INK, _MUTED, _RED = (23, 33, 47), (88, 100, 117), (179, 38, 30)
_RULE, _WASH = (120, 130, 145), (240, 243, 247)

# What stays on one line: a word or one character, with the punctuation that clings to it.
_UNBROKEN = re.compile(r"[（“《]*(?:[!-~]+|.)[，。、；：！？）”》]* *")


@dataclass(frozen=True)
class _Band:
    """A row, with its text broken into lines."""

    cells: list[tuple[Cell, list[str]]]

    @property
    def height(self) -> float:
        return max(
            max(cell.least_height, len(lines) * _leading(_SIZES[cell.style]) + 2 * _PADDING)
            for cell, lines in self.cells
        )


class Printer:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.pdf = FPDF(format="A4")
        self.pdf.set_title(f"{document.title} {document.number}")
        self.pdf.set_lang(get_language() or "en")
        self.pdf.set_creator("Tuoguan")
        self.pdf.add_font("noto", fname=FONT_FILE, collection_font_number=SIMPLIFIED_CHINESE)
        self.pdf.set_font("noto")
        self._drawable: frozenset[int] = frozenset(self.pdf.current_font.cmap)  # type: ignore[union-attr]
        self._lacks_glyphs = False
        self._picture = cache(_fit_for_print)
        self._pages: list[list[Callable[[], None]]] = [[]]
        self._y: float = _TOP

    def print(self) -> bytes:
        """Everything is placed before anything is drawn, so that page 1 knows the last's number."""
        self._place_paragraph(self.document.warning, 10, _RED)
        for table in self.document.tables:
            self._place_table(table)
        self._y += 3
        self._place_paragraph(self.document.note, 8, _MUTED)
        if self._lacks_glyphs:
            legend = _("[U+…] is the Unicode number of a character that the font does not have.")
            self._place_paragraph(legend, 8, _MUTED)
        for number, strokes in enumerate(self._pages, start=1):
            self.pdf.add_page()
            self._draw_frame(number)
            for draw in strokes:
                draw()
            self._draw_watermark()
        return bytes(self.pdf.output())

    def _place(self, height: float, draw: Callable[[float], None]) -> None:
        self._make_room(height)
        self._pages[-1].append(partial(draw, self._y))
        self._y += height

    def _make_room(self, height: float) -> bool:
        """Turn the page if need be, and say so."""
        turns = self._y + height > _BOTTOM
        if turns:
            self._pages.append([])
            self._y = _TOP
        return turns

    def _place_paragraph(self, text: str, size: float, colour: Colour) -> None:
        for line in self._wrap(text, size, _WIDTH):
            self._place(_leading(size), partial(self._write, line, _LEFT, size=size, colour=colour))
        self._y += _PADDING if text else 0

    def _place_table(self, table: Table) -> None:
        header = list(self._bands(table.header))
        bands = [band for row in table.rows for band in self._bands(row)]
        if not bands:
            return
        if table.heading:
            self._make_room(_HEADING_HEIGHT + sum(band.height for band in [*header, bands[0]]))
            self._place(_HEADING_HEIGHT, lambda y: self._write(table.heading, _LEFT, y + 3, 10.5))
        for band in bands:
            starts_page = self._make_room(band.height) or band is bands[0]
            for each in [*header, band] if starts_page else [band]:
                self._place(each.height, partial(self._draw_band, each))

    def _bands(self, row: Row) -> Iterator[_Band]:
        wrapped = [
            (cell, self._wrap(cell.text, _SIZES[cell.style], cell.width * _WIDTH - 2 * _PADDING))
            for cell in row
        ]
        most = max((len(lines) or 1 for _cell, lines in wrapped), default=0)
        for first in range(0, most, _MOST_LINES):
            yield _Band([(cell, lines[first : first + _MOST_LINES]) for cell, lines in wrapped])

    def _wrap(self, text: str, size: float, width: float) -> list[str]:
        self.pdf.set_font_size(size)
        measure = self.pdf.get_string_width
        lines = []
        for paragraph in filter(None, text.splitlines()):
            line = ""
            for unit in _UNBROKEN.findall(self._legible(paragraph)):
                for piece in [unit] if measure(unit.rstrip()) <= width else unit:
                    if line and measure((line + piece).rstrip()) > width:
                        lines.append(line.rstrip())
                        line = ""
                    line += piece
            lines.append(line.rstrip())
        return lines

    def _legible(self, text: str) -> str:
        """A rare character in a payee's name must not turn into a blank."""
        shown = "".join(c if ord(c) in self._drawable else f"[U+{ord(c):04X}]" for c in text)
        self._lacks_glyphs |= shown != text
        return shown

    def _draw_band(self, band: _Band, top: float) -> None:
        pdf, left, height = self.pdf, float(_LEFT), band.height
        pdf.set_draw_color(*_RULE)
        for cell, lines in band.cells:
            width, size = cell.width * _WIDTH, _SIZES[cell.style]
            pdf.set_fill_color(*_WASH)
            pdf.rect(left, top, width, height, "DF" if cell.style is Style.LABEL else "D")
            if cell.picture:
                box = (left + _PADDING, top + _PADDING, width - 2 * _PADDING, height - 2 * _PADDING)
                pdf.image(self._picture(cell.picture), *box, keep_aspect_ratio=True)
            centred = cell.style in (Style.LABEL, Style.CENTRED)
            x, align = (left + width / 2, 0.5) if centred else (left + _PADDING, 0)
            y = top + (height - len(lines) * _leading(size)) / 2
            for n, line in enumerate(lines):
                self._write(line, x, y + n * _leading(size), size, align=align)
            left += width

    def _draw_frame(self, page: int) -> None:
        document, right = self.document, _LEFT + _WIDTH
        self._write(document.title, _MIDDLE, 13, 19, align=0.5)
        self._write(_("No. %(number)s") % {"number": document.number}, _LEFT, 27.5, 9.5)
        state = _("State: %(state)s") % {"state": document.state}
        self._write(state, right, 27.5, 9.5, _RED if document.warning else _INK, align=1)
        self.pdf.set_draw_color(*_RULE)
        self.pdf.line(_LEFT, _BOTTOM + 2, right, _BOTTOM + 2)
        digest = _("Digest (SHA-256): %(digest)s") % {"digest": document.digest}
        self._write(digest, _LEFT, _BOTTOM + 3, 7, _MUTED)
        pages = _("Page %(page)s of %(pages)s") % {"page": page, "pages": len(self._pages)}
        self._write(pages, right, _BOTTOM + 3, 7, _MUTED, align=1)
        printed = _("Printed by %(person)s at %(time)s. All times are Beijing time.") % {
            "person": document.printed_by,
            "time": format_instant(clock.now()),
        }
        for n, line in enumerate(self._wrap(printed, 7, _WIDTH)):
            self._write(line, _LEFT, _BOTTOM + 3 + (n + 1) * _leading(7), 7, _MUTED)

    def _draw_watermark(self) -> None:
        """On top, so that it also crosses specimens and shaded cells."""
        if text := self.document.watermark:
            self.pdf.set_font_size(100)
            size = min(90, 100 * 170 / self.pdf.get_string_width(text))
            with self.pdf.local_context(fill_opacity=0.14), self.pdf.rotation(35, _MIDDLE, 125):
                self._write(text, _MIDDLE, 125 - _leading(size) / 2, size, _RED, align=0.5)

    def _write(
        self, text: str, x: float, top: float, size: float, colour: Colour = _INK, align: float = 0
    ) -> None:
        """`align` is how much of the text lies to the left of `x`."""
        self.pdf.set_font_size(size)
        self.pdf.set_text_color(*colour)
        baseline = top + _leading(size) / 2 + 0.37 * size * _POINT
        self.pdf.text(x - align * self.pdf.get_string_width(text), baseline, text)


def _leading(size: float) -> float:
    return 1.4 * size * _POINT


def _fit_for_print(stored: StoredFile) -> Image.Image:
    """Small, upright and on white, however it was scanned."""
    with default_storage.open(stored.path) as file, Image.open(file) as original:
        image: Image.Image = original
        if image.mode.startswith("I"):  # 16-bit greys, which a plain conversion would bleach
            image = image.point(lambda value: value / 256).convert("L")
        elif image.mode in ("1", "P"):  # these are scaled without smoothing, which loses strokes
            image = image.convert("LA" if image.mode == "1" else "RGBA")
        image.thumbnail(_PICTURE_PIXELS)
        upright = ImageOps.exif_transpose(image).convert("RGBA")
    return Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright).convert("RGB")
