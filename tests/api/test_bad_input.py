"""Bad input gets a problem document that names the cause, and never a 500."""

import json

import pytest
from django.db import transaction
from django.test import Client

from instructions.models import Instruction
from tests.api.examples import examples
from tests.support.api import Api, created, instruction_body, notice_body, ok, problem

ODD_VALUES = [None, "", "\0\ud800" + "9" * 3000, "0001-01-01T00:00+23:00", 10**30, [{"": []}]]
ODD_PARAMETERS = ["\0", "９" * 3000, "0001-01-01T00:00+23:00", "9999-12-31", "-1"]


def test_each_bad_element_is_refused_by_name(world, api):
    for field, value, code in [
        ("amount", "1.005", "invalid_amount"),
        ("amount", 51356317.21, "invalid_amount"),
        ("amount", "0.00", "invalid_amount"),
        ("amount", "-5.00", "invalid_amount"),
        ("amount", "1e9", "invalid_amount"),
        ("amount", "NaN", "invalid_amount"),
        ("amount", None, "null"),
        ("payee_account", 6222020200112233445, "invalid"),
        ("payee_account", "6222-0202", "invalid_account"),
        ("payee_bank_code", "1021", "invalid_bank_code"),
        ("payee_name", "名" * 61, "too_long"),
        ("payee_name", "示例\u202e", "invalid_character"),
        ("purpose", "a\0b", "invalid_character"),
        ("kind", "gift", "invalid_choice"),
        ("payment_date", "2026-02-30", "invalid"),
        ("payment_date", "2026-11-13", "date_in_past"),
        ("payment_date", "2027-01-01", "not_working_day"),
        ("payment_date", "2031-03-03", "calendar_unknown"),
        ("payment_date", "9999-12-31", "invalid_date"),
        ("arrive_by", "25:00", "invalid"),
        ("arrive_by", "08:00", "invalid_arrival_time"),
        ("priority", 0, "invalid_priority"),
        ("account", "999", "unknown_account"),
        ("trade_number", "T1", "not_for_this_kind"),
        ("attachments", ["x"] * 11, "max_length"),
        ("state", "executed", "unknown_field"),
    ]:
        body = instruction_body(world.fund, **{field: value})
        document = problem(api(world.maker).post("instructions/", body), 400, code)
        assert [error["field"] for error in document["errors"]] == [field]

    assert not Instruction.objects.exists()


def test_amounts_account_numbers_and_remarks_come_back_exactly(world, api):
    given = {"amount": "51356317.21", "payee_account": "0006222020200112233", "remark": "=1+1 <b> "}

    draft = created(api(world.maker).post("instructions/", instruction_body(world.fund, **given)))

    stored = ok(api(world.maker).get(f"instructions/{draft['id']}/"))
    assert {name: stored[name] for name in given} == given


def test_a_body_that_is_not_a_json_object_is_refused(world, api):
    json_type = "application/json"
    for body, content_type, status, code in [
        ("{", json_type, 400, "parse_error"),
        (b"\xff\xfe", json_type, 400, "parse_error"),
        ('{"amount": NaN}', json_type, 400, "parse_error"),
        ("[" * 100_000, json_type, 400, "parse_error"),
        ("9" * 5000, json_type, 400, "parse_error"),
        ("[]", json_type, 400, "invalid"),
        ("null", json_type, 400, "null"),
        ("", json_type, 400, "required"),
        (" " * 3_000_000, json_type, 413, "request_too_large"),
        ("fund=F1", "application/x-www-form-urlencoded", 415, "unsupported_media_type"),
        ("{}", "text/plain", 415, "unsupported_media_type"),
    ]:
        response = api(world.maker).client.generic(
            "POST", "/api/v1/instructions/", body, content_type
        )
        problem(response, status, code)


def test_unknown_routes_and_methods_get_problem_documents(world, api):
    maker, pk = api(world.maker), world.draft().pk

    for path in ("nothing/", "nothing", "instructions/7/", f"instructions/{pk}/pay/", "/api/v2/"):
        problem(maker.get(path), 404, "not_found")
        problem(maker.post(path), 404, "not_found")
    for method, path in [
        ("delete", f"instructions/{pk}/"),
        ("put", f"instructions/{pk}/"),
        ("get", f"instructions/{pk}/submit/"),
        ("post", "timing/"),
        ("post", "schema/"),
        ("options", "instructions/"),
    ]:
        response = maker.call(method, path)
        problem(response, 405, "method_not_allowed")
        assert method.upper() not in response["Allow"]


def test_a_post_without_its_slash_stays_a_post():
    response = Client(enforce_csrf_checks=True).post("/api/v1/instructions?x=1")

    assert (response.status_code, response["Location"]) == (308, "/api/v1/instructions/?x=1")


def test_an_overlong_key_is_refused(world, api):
    response = api(world.maker).post("instructions/", instruction_body(world.fund), key="k" * 201)

    problem(response, 400, "too_long")


def test_messages_are_chinese_unless_english_is_asked_for(world, api):
    body = instruction_body(world.fund, payment_date="2026-11-21")

    chinese = Api(world.maker, language="").post("instructions/", body).json()

    assert "工作日" in chinese["detail"]
    assert "working day" in api(world.maker).post("instructions/", body).json()["detail"]


@pytest.mark.parametrize("person", ["maker", "operator"])
def test_no_odd_value_in_any_field_is_a_server_error(world, person):
    user = getattr(world, person)
    client = Api(user)
    mine, tried = set(user.tokens.get().scopes), set()

    for example in examples(world, client):
        for field in example.fields if mine & set(example.scopes) else []:
            # Bodies share their fields, so each is tried on the first route that has it.
            if (key := (example.route.startswith("instructions/"), field)) in tried:
                continue
            tried.add(key)
            for value in ODD_VALUES:
                with transaction.atomic():
                    response = example.send(client, **{field: value})
                    transaction.set_rollback(True)
                assert response.status_code < 500, (example.route, field, json.dumps(value))

    assert len(tried) > 30


def test_a_fault_deep_in_a_notice_is_named_by_its_path(world, api):
    maker = api(world.maker)
    body = notice_body(maker, world.fund)

    body["tiers"][0]["checkers"] = 10**30
    problem(maker.post("notices/", body), 400, "invalid_tiers")
    body["signatories"][1]["limit"] = "1.005"
    document = problem(maker.post("notices/", body), 400, "invalid_amount")

    assert [error["field"] for error in document["errors"]] == ["signatories.1.limit"]


def test_no_odd_value_in_any_parameter_is_a_server_error(world):
    auditor, tried = Api(world.auditor), set()

    for example in examples(world, Api(world.maker)):
        for name in example.parameters:
            if (key := (bool(example.query), name)) not in tried:
                tried.add(key)
                for value in ODD_PARAMETERS:
                    response = example.send(auditor, **{name: value})
                    assert response.status_code < 500, (example.route, name, value)

    assert len(tried) > 20
