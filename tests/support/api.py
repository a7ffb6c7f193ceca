"""The API as a program sees it: a bearer token, JSON in and JSON out."""

import secrets
from datetime import timedelta
from urllib.parse import urlencode

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from common import clock
from funds.queries import hash_secret
from funds.rules.vocabulary import SCOPES_OF, Role
from tests.support.world import PAYEE, PHONE, png

ROOT = "/api/v1/"


def token_for(user, scopes=None):
    """Written directly, since the one-time code that the service wants would move the clock."""
    secret = f"tg_{secrets.token_urlsafe(32)}"
    user.tokens.create(
        name="test",
        secret_hash=hash_secret(secret),
        ending=secret[-4:],
        scopes=list(scopes or SCOPES_OF[Role(user.role)]),
        created_at=timezone.now(),
        expires_at=timezone.now() + timedelta(days=365),
    )
    return secret


class Api:
    """`Api(world.maker)` calls as that person, with all the scopes that they may have."""

    def __init__(self, user, *, scopes=None, language="en"):
        self.token = token_for(user, scopes)
        headers = {"Authorization": f"Bearer {self.token}", "Accept-Language": language}
        self.client = Client(enforce_csrf_checks=True, headers=headers)

    def call(self, method, path, *args, **kwargs):
        """A path is below the API's root, unless it is a whole address such as `next`."""
        address = path if path.startswith(("/", "http")) else ROOT + path
        return getattr(self.client, method)(address, *args, **kwargs)

    def get(self, path, **query):
        return self.call("get", f"{path}?{urlencode(query, doseq=True)}" if query else path)

    def post(self, path, body=None, *, key=None):
        headers = {"Idempotency-Key": key} if key else {}
        return self.call("post", path, body or {}, "application/json", headers=headers)

    def patch(self, path, body):
        return self.call("patch", path, body, "application/json")

    def step(self, instruction, name, **body):
        """`instruction` is a model or an earlier answer, whose digest is sent."""
        shown = instruction if isinstance(instruction, dict) else vars(instruction)
        return self.post(f"instructions/{shown['id']}/{name}/", {"digest": shown["digest"], **body})

    def upload(self, name="scan.png", content=None):
        file = SimpleUploadedFile(name, png() if content is None else content)
        return self.call("post", "files/", {"file": file})

    def rows(self, path, **query):
        """Every row of a list, over all its pages."""
        page = ok(self.get(path, **query))
        return page["results"] + (self.rows(page["next"]) if page["next"] else [])


def ok(response, status=200):
    assert response.status_code == status, response.content.decode()
    return response.json()


def created(response):
    return ok(response, 201)


def problem(response, status, code):
    """Expect a problem document with this status and code."""
    document = ok(response, status)
    assert response["Content-Type"] == "application/problem+json"
    assert (document["status"], document["code"]) == (status, code), document
    assert document["detail"]
    return document


def instruction_body(fund, **changes):
    usual = {
        "fund": fund.code,
        "kind": "investment",
        "amount": "1250000.00",
        "payment_date": str(clock.today()),
        **vars(PAYEE),
        "purpose": "债券认购款",
    }
    return usual | changes


def notice_body(client, fund, **changes):
    """Names the maker and the checker, with a picture that `client` uploads for every file."""
    handle = created(client.upload())["handle"]
    usual = {
        "funds": [fund.code],
        "notice_date": str(clock.today()),
        "signatories": [
            {"username": name, "roles": [name], "kinds": ["investment"], "specimen": handle}
            for name in ("maker", "checker")
        ],
        "tiers": [{"up_to": None, "makers": 1, "checkers": 1, "approvers": 0}],
        "phones": [PHONE],
        "seal": handle,
        "scan": handle,
    }
    return usual | changes
