"""Printable documents, described as ruled tables and rendered as A4 PDFs."""

import gc
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from common.file_checks import PDF
from common.models import StoredFile
from common.wording import NOTHING

LABEL_WIDTH = 0.15

# Reading the font takes tens of megabytes, so a process renders one document at a time.
_rendering = threading.Lock()


class Style(Enum):
    PLAIN = auto()
    CENTRED = auto()
    LABEL = auto()
    LARGE = auto()
    SMALL = auto()


@dataclass(frozen=True)
class Cell:
    text: str
    width: float  # as a share of the row
    style: Style = Style.PLAIN
    picture: StoredFile | None = None  # takes the place of the text
    least_height: float = 0  # in millimetres


Row = Sequence[Cell]


@dataclass(frozen=True)
class Table:
    heading: str
    rows: Sequence[Row]
    header: Row = ()  # repeated on each page


@dataclass(frozen=True, kw_only=True)
class Document:
    """Its number, state, digest and watermark are on every page, so that none stands alone."""

    title: str
    number: str
    state: str
    digest: str
    printed_by: str
    tables: Sequence[Table]
    warning: str = ""
    watermark: str = ""
    note: str = ""


def fields(*pairs: tuple[str, object], style: Style = Style.PLAIN) -> list[Cell]:
    """A row of labelled values that share its width evenly."""
    width = 1 / len(pairs) - LABEL_WIDTH
    return [
        cell
        for label, value in pairs
        for cell in (
            Cell(label, LABEL_WIDTH, Style.LABEL),
            Cell(str(value or NOTHING), width, style),
        )
    ]


def columns(widths: Sequence[float], *texts: str, style: Style = Style.PLAIN) -> list[Cell]:
    return [Cell(text, width, style) for width, text in zip(widths, texts, strict=True)]


def render(document: Document) -> bytes:
    from common.pdf_layout import Printer  # large, and most processes never print

    with _rendering:
        content = Printer(document).print()
        gc.collect()  # the font's tables refer to each other, and would outlive the next printing
    return content


def serve_document(document: Document) -> HttpResponse:
    name = content_disposition_header(False, f"{document.number} {document.title}.pdf")
    return HttpResponse(render(document), PDF, headers={"Content-Disposition": str(name)})
