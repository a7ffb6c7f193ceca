"""Who may call what. Each rule is tried on every operation in the schema."""

from datetime import timedelta

from django.test import Client
from django.utils import timezone

from audit.models import Event
from funds.rules.vocabulary import Scope
from funds.services.tokens import create_token
from tests.api.examples import examples
from tests.support.api import Api, ok, problem

UPLOADS = ("statement-files/", "files/", "bank-answers/")


def test_a_token_from_the_account_page_acts_as_its_owner(world):
    code = world.next_code(world.maker)
    secret = create_token(actor=world.maker, name="OMS", scopes=[Scope.READ], days=1, code=code)

    me = ok(Client().get("/api/v1/me/", headers={"Authorization": f"Bearer {secret}"}))

    assert (me["username"], me["firm"]["code"], me["scopes"]) == ("maker", "MGR", ["read"])


def test_a_browsers_login_opens_no_route(world, api):
    browser = Api(world.maker)
    browser.client = world.client(world.maker)

    for example in examples(world, api(world.maker)):
        response = example.send(browser)
        problem(response, 401, "not_authenticated")
        assert response["WWW-Authenticate"] == "Bearer"


def test_a_token_opens_no_page(world, api):
    assert api(world.maker).get("/account/").status_code == 302


def test_a_token_ends_with_its_revocation_its_expiry_or_its_owner(world):
    revoked, expired, orphaned = (Api(p) for p in (world.maker, world.checker, world.approver))
    world.maker.tokens.update(revoked_at=timezone.now())
    world.checker.tokens.update(expires_at=timezone.now() - timedelta(seconds=1))
    world.approver.is_active = False
    world.approver.save()

    for client in (revoked, expired, orphaned):
        problem(client.get("me/"), 401, "authentication_failed")
    for header in ("Bearer", "Bearer tg_unknown", "Bearer é"):
        unknown = Client().get("/api/v1/me/", headers={"Authorization": header})
        problem(unknown, 401, "authentication_failed")


def test_every_other_scope_together_does_not_make_up_for_the_one_needed(world, api):
    for example in examples(world, api(world.maker)):
        client = Api(world.maker, scopes=set(Scope) - set(example.scopes))
        problem(example.send(client), 403, "scope_missing")

    assert Event.objects.latest("id").data["reasons"][0]["key"] == "scope_missing"


def test_the_steps_that_move_money_need_the_signing_or_operating_scope(world, api):
    needed = {e.route: e.scopes for e in examples(world, api(world.maker)) if e.method == "post"}

    for name in ("submit", "sign", "keep", "revoke", "amend", "withdraw-revocation"):
        assert needed[f"instructions/{{id}}/{name}/"] == ["sign"]
    for name in ("accept", "confirm", "execute", "record-payment", "confirm-revocation"):
        assert needed[f"instructions/{{id}}/{name}/"] == ["operate"]


def test_no_scope_lets_an_auditor_change_anything(world):
    auditor = Api(world.auditor, scopes=list(Scope))
    harmless = (*UPLOADS, "evidence-packs/")
    writes = [e for e in examples(world, auditor) if e.method != "get" and e.route not in harmless]
    last = Event.objects.latest("id").pk

    for example in writes:
        assert 400 <= example.send(auditor).status_code < 500, example.route

    assert {each.action for each in Event.objects.filter(pk__gt=last)} == {"attempt.refused"}


def test_another_firm_gets_a_404_or_an_empty_list_from_every_route(world):
    outsider = Api(world.other_maker, scopes=list(Scope))
    # These name no record of the fund, or are refused before one is looked for.
    unaddressed = ("me/", "events/", *UPLOADS)

    for example in examples(world, outsider):
        is_upload = (example.method, example.route) == ("post", "imports/")
        if example.route in (*unaddressed, "imports/template/") or is_upload:
            continue
        if "cursor" in example.parameters and "{" not in example.route:
            for filters in ({}, {"fund": world.fund.code}):
                assert ok(example.send(outsider, **filters)) == {"next": None, "results": []}
        else:
            response = example.send(outsider)
            refusal = response.status_code, response.json()["code"]
            assert refusal in _refusals_for_outsider(example), example.route


def _refusals_for_outsider(example):
    if (example.method, example.route) == ("post", "notices/"):
        return [(400, "invalid_signatories")]  # it names people who are not theirs
    for_operators = example.route.startswith(("notices/", "standing-")) and example.scopes == [
        "operate"
    ]
    return [(403, "wrong_role") if for_operators else (404, "not_found")]
