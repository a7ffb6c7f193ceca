"""Where a request comes from, as far as that can be believed."""

from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    """The nearest hop that is not one of our proxies. Those before it can be made up."""
    client = _parse(request.META.get("REMOTE_ADDR", ""))
    for hop in reversed(request.headers.get("X-Forwarded-For", "").split(",")):
        if not _is_proxy(client) or not (earlier := _parse(hop)):
            break
        client = earlier
        if "*" in settings.TRUSTED_PROXIES:
            break
    if isinstance(client, IPv6Address):
        return str(ip_network((int(client), 64), strict=False) if int(client) >> 64 else client)
    return str(client)


def _parse(text: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(text.strip())
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def _is_proxy(address: IPv4Address | IPv6Address | None) -> bool:
    """A peer without an address came through a Unix socket, and so from this machine."""
    return address is None or any(
        each == "*" or address in ip_network(each, strict=False)
        for each in settings.TRUSTED_PROXIES
    )
