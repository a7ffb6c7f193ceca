"""Seals, signatures and scans, drawn here and each marked as a sample."""

import io
import math
from collections.abc import Sequence
from functools import cache

from PIL import Image, ImageChops, ImageDraw, ImageFont

from common.typeface import FONT_FILE, SIMPLIFIED_CHINESE

SAMPLE = "演示样本"
_RED, _INK, _PRINT, _FAINT = "#c8281e", "#1c2f6e", "#222222", "#999999"
_PAGE = (1240, 880)
_MARGIN, _LABEL_WIDTH, _ROW = 70, 210, 46

Point = tuple[float, float]


@cache
def seal(firm: str) -> Image.Image:
    """The firm's name runs round a star."""
    image = Image.new("RGB", (260, 260), "white")
    draw = ImageDraw.Draw(image)
    draw.ellipse((8, 8, 252, 252), outline=_RED, width=6)
    draw.polygon([_around(36 * n, 14 if n % 2 else 36) for n in range(10)], fill=_RED)
    for n, character in enumerate(firm):
        degrees = -108 + 216 * n / (len(firm) - 1)
        mask = Image.new("L", (56, 56))
        ImageDraw.Draw(mask).text((28, 28), character, 255, _font(32), "mm")
        x, y = _around(degrees, 94)
        turned = mask.rotate(-degrees, Image.Resampling.BICUBIC)
        image.paste(_RED, (round(x) - 28, round(y) - 28), turned)
    draw.text((130, 186), "划款专用章", _RED, _font(23), "mm")
    draw.text((130, 218), SAMPLE, _RED, _font(18), "mm")
    return image


@cache
def signature(name: str) -> Image.Image:
    """Each character leans in its own way, so that no two names look alike."""
    image = Image.new("RGB", (240, 120), "white")
    for n, character in enumerate(name):
        mask = Image.new("L", (90, 90))
        ImageDraw.Draw(mask).text((45, 45), character, 255, _font(48 if n else 60), "mm")
        lean = ord(character) % 19 - 9
        slanted = mask.transform(mask.size, Image.Transform.AFFINE, (1, 0.3, -13, 0, 1, 0))
        image.paste(
            _INK, (18 + 56 * n, 6 + lean // 2), slanted.rotate(lean, Image.Resampling.BICUBIC)
        )
    draw = ImageDraw.Draw(image)
    draw.line([(x, 96 - x / 22 + 3 * math.sin(x / 24)) for x in range(22, 220, 3)], _INK, 2)
    draw.text((234, 116), SAMPLE, _FAINT, _font(14), "rd")
    return image


def sheet(
    title: str, rows: Sequence[tuple[str, str]], firm: str, signers: Sequence[tuple[str, str]] = ()
) -> Image.Image:
    """A ruled form with signatures, each under its caption, and the firm's seal."""
    image = Image.new("RGB", _PAGE, "#fcfbf7")
    draw = ImageDraw.Draw(image)
    left, right, top = _MARGIN, _PAGE[0] - _MARGIN, 120
    draw.text((_PAGE[0] / 2, 66), title, _PRINT, _font(38), "mm")
    draw.text((right, 66), f"{SAMPLE} 不作付款依据", _FAINT, _font(20), "rm")
    for label, value in rows:
        draw.rectangle((left, top, right, top + _ROW), outline=_PRINT)
        draw.line((left + _LABEL_WIDTH, top, left + _LABEL_WIDTH, top + _ROW), _PRINT)
        draw.text((left + 16, top + _ROW / 2), label, _PRINT, _font(22), "lm")
        draw.text((left + _LABEL_WIDTH + 16, top + _ROW / 2), value, _PRINT, _font(22), "lm")
        top += _ROW
    for n, (caption, name) in enumerate(signers):
        draw.text((left + 270 * n, top + 50), f"{caption}：", _PRINT, _font(22))
        _stamp(image, signature(name), (left + 270 * n, top + 84), degrees=2)
    _stamp(image, seal(firm), (right - 280, top + 16), degrees=-7)
    return image


def encode(image: Image.Image) -> bytes:
    output = io.BytesIO()
    image.save(output, "PNG", compress_level=1)
    return output.getvalue()


def _stamp(page: Image.Image, mark: Image.Image, corner: tuple[int, int], *, degrees: int) -> None:
    turned = mark.rotate(degrees, Image.Resampling.BICUBIC, fillcolor="white")
    box = (*corner, corner[0] + mark.width, corner[1] + mark.height)
    page.paste(ImageChops.multiply(page.crop(box), turned), box)


def _around(degrees: float, radius: float) -> Point:
    """A point on a seal, clockwise from its top."""
    angle = math.radians(degrees)
    return 130 + radius * math.sin(angle), 130 - radius * math.cos(angle)


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(FONT_FILE, size, index=SIMPLIFIED_CHINESE)
