"""Any page of a checked scan as a picture. Browsers show neither a fax nor a PDF in an <img>."""

import io
from typing import TYPE_CHECKING

from django.core.files.storage import default_storage

from common import file_checks
from common.models import StoredFile
from common.refusals import NOT_FOUND

if TYPE_CHECKING:
    from PIL.Image import Image

LONGEST_SIDE = 2400  # A4 at about 200 dots an inch, which is a fax's own resolution


def page_as_png(scan: StoredFile, number: int) -> bytes:
    """Pages count from 1."""
    if not 1 <= number <= scan.pages:
        raise NOT_FOUND()
    with default_storage.open(scan.path) as file:
        content = file.read()
    render = _pdf_page if scan.content_type == file_checks.PDF else _image_page
    output = io.BytesIO()
    render(content, number - 1).save(output, "PNG", compress_level=1)
    return output.getvalue()


def _pdf_page(content: bytes, index: int) -> "Image":
    import pypdfium2

    with file_checks.pdfium_lock, pypdfium2.PdfDocument(content) as document:
        try:
            page = document[index]
            bitmap = page.render(scale=LONGEST_SIDE / max(page.get_size()))
        except (pypdfium2.PdfiumError, ValueError, ZeroDivisionError) as error:
            raise file_checks.BROKEN() from error
        picture: Image = bitmap.to_pil().convert("RGB")
        bitmap.close()
    return picture


def _image_page(content: bytes, index: int) -> "Image":
    from PIL import Image, ImageOps

    with Image.open(io.BytesIO(content)) as image:
        image.seek(index)
        across, down = (float(dots) for dots in image.info.get("dpi", (1, 1)))
        picture = ImageOps.exif_transpose(image).convert("RGBA")
    # A standard fax has half as many lines as columns an inch, which would flatten a round seal.
    stretch = across / down if down and 0.2 < across / down < 5 else 1
    width, height = picture.width, picture.height * stretch
    shrink = min(1, LONGEST_SIDE / max(width, height))
    return picture.resize((max(1, round(width * shrink)), max(1, round(height * shrink))))
