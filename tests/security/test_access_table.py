"""Every route, tried by every sort of person on real records, against access_table.txt."""

import io
import re
import zipfile
from functools import cache, partial
from urllib.parse import urlencode

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver

from audit.models import Event
from common.phrases import PHRASES, code_of
from funds.rules.presets import Preset
from funds.rules.vocabulary import FirmKind, Role, Scope
from funds.services import setup
from instructions.forms.batch import as_token
from instructions.services.drafting import as_attachment
from portal.middleware import PAGE_HEADERS
from tests.support.api import ROOT, Api
from tests.support.routes import access_table
from tests.support.scene import Scene
from tests.support.world import PAYEE

DONE, STOPPED, FORBIDDEN, HIDDEN = "Y", "s", "x", "-"
# These are 403s, but for a person who has been let in.
NOT_ABOUT_ROLES = ("same_person", "wrong_code", "wrong_password", "code_required")
INLINE_CODE = re.compile(r"<script(?![^>]* src=)|<style|<[^<>]* (style|on[a-z]+)=")
OUTSIDERS = slice(5, None)


def page_patterns(entries=None, prefix="/"):
    for entry in get_resolver().url_patterns if entries is None else entries:
        pattern = prefix + re.sub(r"<\w+:", "<", str(entry.pattern))
        if isinstance(entry, URLResolver):
            yield from page_patterns(entry.url_patterns, pattern)
        elif getattr(entry.callback, "actions", None) is None:
            yield pattern


@pytest.fixture
def scene(world, settings, ring, monkeypatch):
    settings.RATE_LIMITS = dict.fromkeys(settings.RATE_LIMITS, 0)
    # Any one-time code passes, so that it is the role that decides.
    monkeypatch.setattr("funds.views.step_up.verify_code", lambda **_: None)
    # Who gets a document is the question here, and printing forty of them is slow.
    monkeypatch.setattr("common.pdf.render", lambda document: repr(document).encode())
    return Scene(world)


@pytest.fixture
def people(world, scene):
    """In the order of the table's columns."""
    return [
        world.maker,
        world.operator,
        world.auditor,
        world.admin,
        scene.manager_admin,
        world.other_maker,
        world.add_person("other_admin", world.other_maker.firm, Role.ADMIN),
        world.add_person("other_auditor", world.add_firm("CPA", FirmKind.AUDITOR), Role.AUDITOR),
    ]


def attempt(send):
    """What came of a request, which is then undone."""
    with transaction.atomic():
        last = Event.objects.latest("id").pk
        response = send()
        events = list(Event.objects.filter(pk__gt=last))
        text = readable(response)
        transaction.set_rollback(True)
    assert response.status_code not in (405, *range(500, 600)), response.request
    assert all(response[name] == value for name, value in PAGE_HEADERS.items()), response.request
    if response.get("Content-Type", "").startswith("text/html"):
        assert not INLINE_CODE.search(text), response.request
    return outcome(response, events), text


def readable(response):
    content = b"".join(response.streaming_content) if response.streaming else response.content
    if zipfile.is_zipfile(io.BytesIO(content)):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    return content.decode(errors="replace")


def outcome(response, events):
    """A page shows a refusal with a 200, so the trail is asked too."""
    keys = [each.data["reasons"][0]["key"] for each in events if each.action == "attempt.refused"]
    status = PHRASES[keys[0]].status if keys else response.status_code
    if response.status_code == 404 and status != 403:
        return HIDDEN
    if keys and code_of(keys[0]) in NOT_ABOUT_ROLES:
        return STOPPED
    if status >= 400:
        return {403: FORBIDDEN, 404: HIDDEN}.get(status, STOPPED)
    is_form_shown_again = response.request["REQUEST_METHOD"] == "POST" and status == 200
    is_page = not response.request["PATH_INFO"].startswith(ROOT)
    return STOPPED if is_page and is_form_shown_again and not events else DONE


def compare(scene, found):
    """`found` has each person's outcome, and what they were shown, for each row."""
    expected, fund = access_table(), scene.fund
    theirs = (
        fund.name,
        PAYEE.payee_account,
        "债券认购款",
        "oms.example.com",
        "checker@example.com",
    )
    wrong, leaks = [], []
    for (method, pattern), results in found.items():
        cells = "".join(cell for cell, _text in results)
        if cells != expected.get((method, pattern)):
            wrong.append(f"{' '.join(cells[:5])}  {' '.join(cells[5:])}  {method:6} {pattern}")
        # What they typed themselves may be shown back to them.
        secrets = theirs if method == "GET" else (fund.name,)
        leaks += [(pattern, s) for _, text in results[OUTSIDERS] for s in secrets if s in text]
    assert not wrong, "These are not as in the table:\n" + "\n".join(wrong)
    assert not leaks
    assert any(fund.name in results[0][1] for results in found.values())


def test_every_page_is_in_the_table():
    listed = {pattern.partition("?")[0] for _method, pattern in access_table()}
    assert {each for each in listed if "{" not in each} >= set(page_patterns()) - {
        ROOT + r"[^/]\Z"  # only adds the slash
    }


def test_every_page_file_and_export_opens_to_those_in_the_table_alone(world, scene, people):
    cookies = [world.client(person).cookies.output(header="", sep=";") for person in people]
    client, patterns, found = world.client(world.maker), set(page_patterns()), {}
    body_for = cache(partial(typed, scene))

    def send(cookie, method, pattern):
        address = scene.address(pattern)
        client.cookies.clear()
        client.cookies.load(cookie)
        if method == "GET":
            return client.get(address)
        return client.post(address, body_for(address), "application/x-www-form-urlencoded")

    rows = [row for row in access_table() if row[1].partition("?")[0] in patterns]
    for row in rows:
        found[row] = [attempt(lambda c=cookie, r=row: send(c, *r)) for cookie in cookies]
        export = ("GET", f"{row[1].partition('?')[0]}?export=xlsx")
        links = [f'href="{start}?export=xlsx' for start in ("", scene.address(row[1]))]
        if export not in rows and any(link in text for _, text in found[row] for link in links):
            rows += [export] if row[0] == "GET" else []  # so that it is missed in the table

    compare(scene, found)


def typed(scene, address):
    """Enough for almost any form, under each prefix that a page gives to its fields."""
    values = {name: v for name, v in scene.values.items() if isinstance(v, str | int)}
    values |= {"request_key": "key", "code": "000000", "role": "admin", "days": 1, "scopes": "read"}
    values |= dict.fromkeys(("old_password", "new_password", "repeated"), "a long enough phrase")
    values["seen"] = values["pick"] = as_token(
        scene.fund.instructions.get(pk=values["instruction"])
    )
    values |= {"move": "reply", "entries": scene.ids["payees"]}
    if re.search("/administration/|/recovery/", address):
        values["step"] = "approve"
    if "/payees/confirm/" in address:
        values["step"] = "confirm_all"
    prefixes = [*address.strip("/").split("/")[-2:], "token", "recovery", "assign"]
    return urlencode(values | {f"{p}-{name}": v for p in prefixes for name, v in values.items()})


def test_every_operation_of_the_api_opens_to_those_in_the_table_alone(scene, people):
    # With every scope, so that it is the role that decides.
    clients = [Api(person, scopes=list(Scope)) for person in people]
    found = {
        (example.method.upper(), ROOT + example.route): [
            attempt(lambda e=example, c=client: e.send(c)) for client in clients
        ]
        for example in scene.examples
    }

    compare(scene, found)

    routed = set(found) | {
        row for row in access_table() if row[1].partition("?")[0] in set(page_patterns())
    }
    assert set(access_table()) == routed


def test_the_table_lets_no_outsider_at_a_record_and_no_auditor_change_one():
    for (method, pattern), cells in access_table().items():
        if re.search(r"[<{](pk|id|code|person_id|token_id|chain)[>}]", pattern):
            assert set(cells[OUTSIDERS]) <= {HIDDEN, FORBIDDEN}, pattern
            assert set(cells) != {HIDDEN}, f"{pattern} was tried on no real record"
            if method != "GET" and not re.search("/audit/|/evidence/", pattern):
                assert cells[2] != DONE, pattern


def test_an_address_that_mixes_ones_own_record_with_anothers_finds_nothing(world, scene):
    outsider = world.other_maker
    own = setup.add_fund(
        actor=world.admin, manager=outsider.firm, code="OWN", name="Own", preset=Preset.STANDARD
    )
    elsewhere = world.file()
    mixes = [
        (world.client(outsider), "<code>.*<(pk|number)>.", {"code": own.code}),
        (world.client(world.maker), "<file_id>", {"file_id": elsewhere.pk}),
    ]
    for client, shape, changes in mixes:
        rows = [
            row for row in access_table() if re.search(shape, row[1]) and "/terms/" not in row[1]
        ]
        assert rows
        for method, pattern in rows:
            address = scene.address(pattern, **changes)
            body = typed(scene, address) if method == "POST" else ""
            response = client.generic(method, address, body, "application/x-www-form-urlencoded")
            assert response.status_code in (403, 404), pattern
    for example in scene.examples:
        if "{file_id}" in example.route:
            path = example.path.replace(str(world.specimen.pk), str(elsewhere.pk))
            assert Api(world.maker).get(path).status_code == 404, example.route


@pytest.mark.parametrize("stage", ["draft", "submitted"])
def test_the_custodian_finds_nothing_of_an_instruction_that_has_not_been_sent(world, stage):
    unsent = getattr(world, stage)(attachments=(as_attachment(world.specimen),))
    pages = [f"/instructions/{unsent.pk}/", f"/print/instructions/{unsent.pk}/voucher.pdf"]
    pages.append(f"{pages[0]}files/{world.specimen.pk}/")
    calls = [f"instructions/{unsent.pk}/{each}" for each in ("", "events/", "signatures/")]

    for person in (world.operator, world.admin):
        client, api = world.client(person), Api(person, scopes=list(Scope))
        answers = [*map(client.get, pages), *map(api.get, calls)]
        answers.append(api.step(unsent, "reject", reason="No"))
        assert [each.status_code for each in answers] == [404] * 7
    for person in (world.checker, world.auditor):
        assert world.client(person).get(pages[0]).status_code == 200
