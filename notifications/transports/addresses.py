"""Which addresses a webhook may have. Checked on entry, and again before every attempt."""

from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address
from urllib.parse import urlsplit

from django.conf import settings

from common.text import check_text
from notifications import refusals
from notifications.models import ADDRESS_LIMIT

_PORTS = {"https": 443, "http": 80}


@dataclass(frozen=True)
class Target:
    encrypted: bool
    host: str
    port: int
    path: str


def parse(address: str) -> Target:
    check_text(address, ADDRESS_LIMIT, field="address")
    try:
        parts = urlsplit(address)
        host, port = parts.hostname or "", parts.port
        host.encode("idna")  # refuses empty and overlong labels, as the resolver would
    except ValueError as error:
        raise refusals.BAD_ADDRESS(field="address") from error
    is_plain_text = address.isascii() and not set(address) & set(" #\\")
    if not (is_plain_text and host and parts.scheme in _PORTS) or "@" in parts.netloc or port == 0:
        raise refusals.BAD_ADDRESS(field="address")
    literal = _as_ip(host)
    if literal:
        check_network(host)
    if parts.scheme == "http" and not (literal and literal.is_loopback):
        raise refusals.NOT_ENCRYPTED(field="address")
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    return Target(parts.scheme == "https", host, port or _PORTS[parts.scheme], path)


def check_network(ip: str) -> None:
    address = _as_ip(ip)
    if address is None or any(address in each for each in settings.WEBHOOK_BLOCKED_NETWORKS):
        raise refusals.BLOCKED_ADDRESS(field="address")


def _as_ip(host: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(host)
    except ValueError:
        return None
    return (address.ipv4_mapped or address) if isinstance(address, IPv6Address) else address
