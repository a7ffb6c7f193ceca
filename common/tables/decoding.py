"""Bytes to text, for the encodings that Chinese offices save."""

import codecs
import re

from common.tables import refusals

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    "\ufeff".encode("gb18030"): "gb18030",
}
_SAMPLE = 1 << 20
_CHINESE = re.compile("[\u4e00-\u9fff]")


def marked_encoding(content: bytes) -> str | None:
    """By a byte-order mark, or by the zero bytes that UTF-16 puts beside digits and commas."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) * 20 > len(start):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(content: bytes, *, otherwise: str | None = None) -> str:
    """`otherwise` is for formats whose meaning does not depend on their accented letters."""
    encoding = marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if not encoding and (chinese := _as_gb18030(content)):
            text = chinese
        elif not encoding and otherwise:
            text = content.decode(otherwise)
        else:
            raise refusals.UNKNOWN_ENCODING(line=content.count(b"\n", 0, error.start) + 1) from None
    return text.lstrip("\ufeff").rstrip("\x1a\x00")


def _as_gb18030(content: bytes) -> str | None:
    """Nearly any bytes are valid GB18030, so the result must also look like Chinese."""
    try:
        text = content.decode("gb18030")
    except UnicodeDecodeError:
        return None
    as_utf8 = content[:_SAMPLE].decode("utf-8", "replace")
    if len(_CHINESE.findall(as_utf8)) > as_utf8.count("\ufffd"):
        return None  # UTF-8 with a damaged byte
    unusual = re.sub(r"[\x00-\x7f]+", "", text)[:_SAMPLE]
    everyday = len(unusual.encode("gb2312", "ignore")) // 2
    return text if everyday * 2 >= len(unusual) else None
