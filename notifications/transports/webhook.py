"""A signed POST. `http.client` follows no redirection and knows of no proxy."""

import base64
import hmac
import secrets
import socket
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException

from django.conf import settings

from common.refusals import Refusal
from common.sealing import unseal
from notifications import queries
from notifications.models import Delivery
from notifications.transports import addresses, faults
from notifications.transports.addresses import Target
from notifications.transports.faults import Undelivered, Unwanted

SECRET_PREFIX = "whsec_"  # noqa: S105
MOST_ADDRESSES_TRIED = 3


def new_secret() -> str:
    return SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


def signature(secret: str, event_id: str, timestamp: str, body: bytes) -> str:
    key = base64.b64decode(secret.removeprefix(SECRET_PREFIX))
    digest = hmac.digest(key, f"{event_id}.{timestamp}.".encode() + body, "sha256")
    return f"v1,{base64.b64encode(digest).decode()}"


def send(delivery: Delivery) -> None:
    webhook = queries.active_webhooks().filter(deliveries=delivery).first()
    if webhook is None:
        raise Unwanted
    event_id, timestamp = str(delivery.public_id), str(int(time.time()))
    body = delivery.body.encode()
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Tuoguan",
        "Webhook-Id": event_id,
        "Webhook-Timestamp": timestamp,
        "Webhook-Signature": signature(unseal(webhook.sealed_secret), event_id, timestamp, body),
    }
    try:
        status = _post(addresses.parse(webhook.address), headers, body)
    except Refusal as refusal:
        raise Undelivered(refusal.ground, final=True) from refusal
    except OSError as error:
        raise faults.of_connection(error) from error
    except HTTPException as error:
        raise Undelivered(faults.GARBLED) from error
    if not HTTPStatus.OK <= status < HTTPStatus.MULTIPLE_CHOICES:
        redirected = HTTPStatus.MULTIPLE_CHOICES <= status < HTTPStatus.BAD_REQUEST
        raise Undelivered(faults.REDIRECTED if redirected else faults.HTTP_ERROR, status=status)


def _post(target: Target, headers: dict[str, str], body: bytes) -> int:
    """The answer's body is never read, and `http.client` bounds its headers."""
    with closing(HTTPConnection(target.host, target.port)) as connection:
        connection.sock = _connect(target)
        with _deadline(connection.sock):
            if target.encrypted:
                connection.default_port = 443
                context = ssl.create_default_context()
                connection.sock = context.wrap_socket(connection.sock, server_hostname=target.host)
            connection.request("POST", target.path, body, headers)
            with connection.getresponse() as response:
                return response.status


def _connect(target: Target) -> socket.socket:
    """Connects to the very address that was checked, so a second look-up cannot differ."""
    found = socket.getaddrinfo(target.host, target.port, type=socket.SOCK_STREAM)
    *others, last = [str(address[0]) for *_kind, address in found[:MOST_ADDRESSES_TRIED]]
    for ip in (*others, last):
        addresses.check_network(ip)
    for ip in others:
        with suppress(OSError):
            return socket.create_connection((ip, target.port), settings.WEBHOOK_TIMEOUT)
    return socket.create_connection((last, target.port), settings.WEBHOOK_TIMEOUT)


@contextmanager
def _deadline(connected: socket.socket) -> Iterator[None]:
    """A socket's own timeout starts again with every byte, so a receiver could drip for ever."""
    passed = threading.Event()
    with connected.dup() as handle:  # TLS takes over the original

        def cut() -> None:
            passed.set()
            with suppress(OSError):
                handle.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(settings.WEBHOOK_TIMEOUT, cut)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            if passed.is_set():
                raise TimeoutError
