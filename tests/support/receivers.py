"""A mail server and webhook receivers on loopback, and what tests of notifications share."""

import email
import email.policy
import json
import socket
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller
from django.utils import timezone

from notifications import queries
from notifications.models import Notification
from notifications.services import sending
from portal.alerts import webhooks


def told(topic):
    """The usernames of those who have a message on this topic, once for each message."""
    messages = Notification.objects.filter(key=topic.key)
    return sorted(messages.values_list("recipient__username", flat=True))


def message_for(user, topic):
    return Notification.objects.get(recipient=user, key=topic.key)


def forget_messages():
    Notification.objects.all().delete()


def deliver():
    """Do in this thread what the couriers would do now."""
    for lane in queries.lanes_due(timezone.now()):
        sending.send_lane(lane)


def subscribe(world, receiver, firm=None, address=None):
    webhook = webhooks.allow(
        actor=world.admin,
        firm=firm or world.manager,
        name="估值系统",
        address=address or receiver.address,
    )
    webhooks.issue_secret(actor=world.admin, webhook_id=webhook.pk, secrets_seen=0)
    webhook.refresh_from_db()
    return webhook


class MailServer:
    """It can be stopped and started again on the same port."""

    def __init__(self, **options):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.options = options
        self.mails = []
        self.refusing = {}
        self._controller = None

    def start(self):
        self._controller = Controller(
            self, "127.0.0.1", self.port, server_hostname="test", ready_timeout=30, **self.options
        )
        self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.stop()
        self._controller = None

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address in self.refusing:
            return self.refusing[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.mails.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def to(self, user):
        return [mail for mail in self.mails if mail["To"] == user.email]


class Receiver:
    """Answers with `status`, or with whatever `answer` writes."""

    def __init__(self, tls=None):
        self.requests = []
        self.status = 204
        self.answer = None
        self.asked = threading.Event()
        self.released = threading.Event()
        self.port = 0
        self._tls = tls
        self.start()

    def start(self):
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                receiver.requests.append((self.headers, body))
                receiver.asked.set()
                with suppress(OSError):
                    if receiver.answer:
                        receiver.answer(self.wfile)
                    else:
                        self.wfile.write(b"HTTP/1.1 %d X\r\n\r\n" % receiver.status)

            do_GET = do_POST  # noqa: N815

        self._server = ThreadingHTTPServer(("127.0.0.1", self.port), Handler)
        if self._tls:
            self._server.socket = self._tls.wrap_socket(self._server.socket, server_side=True)
        self.port = self._server.server_port
        threading.Thread(target=self._server.serve_forever, args=[0.01]).start()

    def stop(self):
        self.released.set()
        self._server.shutdown()
        self._server.server_close()

    @property
    def address(self):
        return f"{'https' if self._tls else 'http'}://127.0.0.1:{self.port}/events"

    @property
    def events(self):
        return [json.loads(body) for _headers, body in self.requests]

    @property
    def types(self):
        return [event["type"] for event in self.events]
