"""The public address: where people's browsers reach the portal."""

import re
from urllib.parse import urlsplit

from portal.stack import StackError

LOOPBACK = "127.0.0.1"
LOOPBACK_NAMES = (LOOPBACK, "localhost")
DEFAULT_PORT = 8000
MAX_PORT = 65535

_ORIGIN = re.compile(r"(https?)://([a-z0-9][a-z0-9.-]{0,252})(?::([0-9]{1,5}))?/?")


def parse_url(text: str) -> str:
    """Return the address as a browser names it in an Origin header."""
    match = _ORIGIN.fullmatch(text.strip().lower())
    if not match or (match[3] and not 0 < int(match[3]) <= MAX_PORT):
        raise StackError(
            f"{text!r} is not an address such as https://tuoguan.example.com. "
            "Give the scheme, the host and any port, and no path."
        )
    scheme, host, port = match.groups()
    if scheme == "http" and host not in LOOPBACK_NAMES:
        raise StackError(
            f"{text!r} would send passwords over the network unprotected. "
            f"Plain HTTP is for a trial on {LOOPBACK} only; use https:// behind a proxy."
        )
    is_usual = port in (None, "80" if scheme == "http" else "443")
    return f"{scheme}://{host}" if is_usual else f"{scheme}://{host}:{port}"


def loopback_url(port: int) -> str:
    return f"http://{LOOPBACK}:{port}"


def is_plain(url: str) -> bool:
    return urlsplit(url).scheme == "http"
