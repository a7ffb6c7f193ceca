"""One person over HTTP. As behind a proxy, each request has a connection of its own."""

import json
import secrets
from contextlib import closing
from dataclasses import dataclass
from http import HTTPStatus
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlsplit

from django.conf import global_settings

from benchmarks import BenchmarkError

API = "/api/v1/"
_PATIENCE_SECONDS = 300


@dataclass(frozen=True)
class Client:
    url: str
    token: str
    cookie: str  # of a browser that has passed both factors

    def get(self, path: str) -> Any:
        return self._call("GET", path)

    def post(self, path: str, body: object) -> Any:
        return self._call("POST", path, json.dumps(body).encode())

    def upload(self, path: str, name: str, content: bytes) -> Any:
        boundary = secrets.token_hex()
        head = f'--{boundary}\r\nContent-Disposition: form-data; name="file"; filename="{name}"'
        body = f"{head}\r\n\r\n".encode() + content + f"\r\n--{boundary}--\r\n".encode()
        return self._call("POST", path, body, f"multipart/form-data; boundary={boundary}")

    def rows(self, path: str) -> list[Any]:
        """Every row of a list, over all its pages."""
        page = self.get(path)
        rows = list(page["results"])
        while page["next"]:
            page = self.get(page["next"].partition(API)[2])
            rows += page["results"]
        return rows

    def page(self, path: str) -> bytes:
        return self._send("GET", path, None, {"Cookie": self.cookie}, HTTPStatus.OK)

    def press(self, path: str) -> None:
        """Send a form that has only a button."""
        secret = secrets.token_hex(16)
        cookie = f"{self.cookie}; {global_settings.CSRF_COOKIE_NAME}={secret}"
        self._send("POST", path, b"", {"Cookie": cookie, "X-CSRFToken": secret}, HTTPStatus.FOUND)

    def _call(
        self, method: str, path: str, body: bytes | None = None, kind: str = "application/json"
    ) -> Any:
        headers = {
            "Authorization": f"Bearer {self.token}",
            "Content-Type": kind,
            "Idempotency-Key": secrets.token_hex(16),
        }
        answer = self._send(method, API + path, body, headers, HTTPStatus.OK, HTTPStatus.CREATED)
        return json.loads(answer)

    def _send(
        self, method: str, path: str, body: bytes | None, headers: dict[str, str], *expected: int
    ) -> bytes:
        connection = HTTPConnection(urlsplit(self.url).netloc, timeout=_PATIENCE_SECONDS)
        with closing(connection):
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            content = response.read()
        if response.status not in expected:
            said = content[:500].decode(errors="replace")
            raise BenchmarkError(f"{method} {path} answered {response.status}: {said}")
        return content
