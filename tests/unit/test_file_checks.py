import io
import random
import struct
import zlib
from collections import Counter

import pypdfium2
import pytest
from PIL import Image

from common.file_checks import LARGEST_FILE, MOST_PAGES, PICTURES, SCANS, inspect
from common.refusals import Refusal
from tests.support.refusals import refused


def picture(image_format, **options):
    output = io.BytesIO()
    Image.linear_gradient("L").resize((64, 64)).save(output, image_format, **options)
    return output.getvalue()


def fax(pages, size=(1728, 64)):
    output, page = io.BytesIO(), Image.new("1", size, 1)
    page.save(
        output, "TIFF", compression="group4", save_all=True, append_images=[page] * (pages - 1)
    )
    return output.getvalue()


def pdf(pages):
    output, document = io.BytesIO(), pypdfium2.PdfDocument.new()
    for _page in range(pages):
        document.new_page(595, 842)
    document.save(output)
    return output.getvalue()


def png_that_claims(side):
    content = picture("PNG")
    header = b"IHDR" + struct.pack(">II", side, side) + content[24:29]
    return content[:12] + header + struct.pack(">I", zlib.crc32(header)) + content[33:]


SAMPLES = {
    "png": lambda: picture("PNG"),
    "jpeg": lambda: picture("JPEG"),
    "tiff": lambda: picture("TIFF"),
    "fax": lambda: fax(3),
    "pdf": lambda: pdf(2),
}


def test_a_file_is_known_by_its_content_and_its_pages_are_counted():
    assert {name: inspect(make(), SCANS) for name, make in SAMPLES.items()} == {
        "png": ("image/png", 1),
        "jpeg": ("image/jpeg", 1),
        "tiff": ("image/tiff", 1),
        "fax": ("image/tiff", 3),
        "pdf": ("application/pdf", 2),
    }


@pytest.mark.parametrize("content", [b"", b"<svg></svg>", b"PK\x03\x04", b"GIF89a"])
def test_another_type_of_file_is_refused(content):
    with refused("file_type"):
        inspect(content, SCANS)


def test_a_scan_is_not_a_picture():
    with refused("file_type"):
        inspect(pdf(1), PICTURES)


def test_a_file_may_fill_the_size_limit_and_not_pass_it():
    full = picture("PNG").ljust(LARGEST_FILE, b"\0")
    assert inspect(full, SCANS) == ("image/png", 1)
    with refused("file_too_large"):
        inspect(full + b"\0", SCANS)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_that_was_cut_short_is_refused(name):
    content = SAMPLES[name]()
    with refused("file_broken"):
        inspect(content[: len(content) // 2], SCANS)


def test_a_fax_that_was_cut_short_never_passes_with_pages_missing():
    content = fax(3)
    for length in range(8, len(content), 3):
        try:
            assert inspect(content[:length], SCANS)[1] == 3, length
        except Refusal:
            continue


@pytest.mark.parametrize("make", [pdf, lambda pages: fax(pages, (8, 8))])
def test_pages_are_limited(make):
    assert inspect(make(MOST_PAGES), SCANS)[1] == MOST_PAGES
    with refused("file_too_large"):
        inspect(make(MOST_PAGES + 1), SCANS)


@pytest.mark.parametrize("side", [6400, 100_000])
def test_huge_dimensions_are_refused_before_decoding(side):
    with refused("file_too_large") as caught:
        inspect(png_that_claims(side), SCANS)
    assert caught.value.ground.key == "file_too_large/pixels"


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_anywhere_in_a_file_gives_a_refusal_and_never_a_crash(name):
    content, chance, outcomes = SAMPLES[name](), random.Random(1), Counter()
    for _trial in range(200):
        damaged = bytearray(content)
        for _byte in range(3):
            damaged[chance.randrange(8, min(len(content), 600))] = chance.randrange(256)
        try:
            inspect(bytes(damaged), SCANS)
        except Refusal as refusal:
            outcomes[refusal.code] += 1
    assert outcomes["file_broken"]
