"""Judges an uploaded scan or specimen by its content, never by its name."""

import io
import threading
import warnings
from collections.abc import Collection

from common.phrases import translatable as _
from common.refusals import bad_input

LARGEST_FILE_MB = 20
LARGEST_FILE = LARGEST_FILE_MB * 1024 * 1024
MOST_PAGES = 200
MOST_MEGAPIXELS = 40
# Every page of an image is decoded, so its pages together are bounded too.
MOST_MEGAPIXELS_IN_ALL = 400

PDF, JPEG, PNG, TIFF = "application/pdf", "image/jpeg", "image/png", "image/tiff"
PICTURES = (JPEG, PNG)
SCANS = (PDF, JPEG, PNG, TIFF)
_SIGNATURES = {
    b"%PDF-": PDF,
    b"\xff\xd8\xff": JPEG,
    b"\x89PNG\r\n\x1a\n": PNG,
    b"II*\x00": TIFF,
    b"MM\x00*": TIFF,
}

TOO_LARGE = bad_input(
    "file_too_large", _("A file may be at most %(limit)s MB. Scan it at a lower resolution.")
)
WRONG_TYPE = bad_input(
    "file_type", _("Whatever its name says, this file's content is none of: %(formats)s.")
)
BROKEN = bad_input(
    "file_broken", _("This file is damaged or needs a password. Save or scan it again.")
)
TOO_MANY_PAGES = bad_input("file_too_large/pages", _("A file may have at most %(limit)s pages."))
TOO_MANY_PIXELS = bad_input(
    "file_too_large/pixels",
    _("An image may have at most %(limit)s megapixels. Scan it at a lower resolution."),
)

pdfium_lock = threading.Lock()  # PDFium is not thread-safe


def format_name(content_type: str) -> str:
    return content_type.partition("/")[2].upper()


def inspect(content: bytes, allowed: Collection[str]) -> tuple[str, int]:
    """Return the file's true content type and its number of pages."""
    if len(content) > LARGEST_FILE:
        raise TOO_LARGE(limit=LARGEST_FILE_MB)
    content_type = next((t for mark, t in _SIGNATURES.items() if content.startswith(mark)), "")
    if content_type not in allowed:
        raise WRONG_TYPE(formats=[format_name(each) for each in allowed])
    pages = _pdf_pages(content) if content_type == PDF else _image_pages(content, content_type)
    if pages > MOST_PAGES:
        raise TOO_MANY_PAGES(limit=MOST_PAGES)
    return content_type, pages


def _pdf_pages(content: bytes) -> int:
    import pypdfium2  # large, and most processes never see a file

    with pdfium_lock:
        try:
            document = pypdfium2.PdfDocument(content)
        except pypdfium2.PdfiumError as error:
            raise BROKEN() from error
        pages = len(document)
        document.close()
    return pages


def _image_pages(content: bytes, content_type: str) -> int:
    from PIL import Image, ImageSequence
    from PIL.TiffImagePlugin import TiffImageFile

    pages = pixels = 0
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(content), formats=[format_name(content_type)]) as image,
        ):
            for page in ImageSequence.Iterator(image):
                pages += 1
                pixels += page.width * page.height
                if pages > MOST_PAGES:
                    break
                if page.width * page.height > MOST_MEGAPIXELS * 10**6:
                    raise TOO_MANY_PIXELS(limit=MOST_MEGAPIXELS)
                if pixels > MOST_MEGAPIXELS_IN_ALL * 10**6:
                    raise TOO_MANY_PIXELS(limit=MOST_MEGAPIXELS_IN_ALL)
                page.load()
            if isinstance(image, TiffImageFile) and pages <= MOST_PAGES:
                _check_last_page(content, image.tag_v2.offset or 0)
    except Image.DecompressionBombError as error:
        raise TOO_MANY_PIXELS(limit=MOST_MEGAPIXELS) from error
    except (OSError, SyntaxError, ValueError, TypeError, KeyError, EOFError) as error:
        raise BROKEN() from error
    return pages


def _check_last_page(content: bytes, directory_at: int) -> None:
    """Pillow takes a TIFF that was cut short for one with fewer pages.

    A page's directory is a count, 12 bytes an entry, and the next page's place: zero if none.
    """
    count = content[directory_at : directory_at + 2]
    entries = int.from_bytes(count, "little" if content.startswith(b"II") else "big")
    next_at = directory_at + 2 + 12 * entries
    if content[next_at : next_at + 4] != bytes(4):
        raise BROKEN()
