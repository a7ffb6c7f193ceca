from dataclasses import replace
from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext

from instructions.services import paying, querying, templates
from instructions.services.steps import only
from tests.support.api import ok, problem
from tests.support.world import PAYEE, PHONE, STRANGER, TODAY, seen


def test_instructions_are_found_by_fund_state_kind_date_and_text(world, api):
    draft = world.draft(purpose="国债 100%")
    held = world.judged(payee=STRANGER, reference="OMS-1")
    later = world.judged(fund=world.add_fund(), payment_date=date(2026, 11, 18))

    def found(person=world.maker, **filters):
        return [row["number"] for row in api(person).rows("instructions/", **filters)]

    assert found() == [later.number, held.number, draft.number]
    assert found(world.operator) == [later.number, held.number]
    assert found(fund=world.fund.code) == found(payment_date=TODAY) == [held.number, draft.number]
    assert found(state=["draft", "verified"]) == [later.number, draft.number]
    assert found(date_from="2026-11-17", date_to="2026-11-18") == [later.number]
    assert found(text="未登记") == found(reference="OMS-1") == [held.number]
    assert found(text="%") == [draft.number]
    assert found(kind="fee") == []
    problem(api(world.maker).get("instructions/", state="paid"), 400, "invalid_choice")


def test_a_cursor_skips_and_repeats_nothing_while_rows_are_added(world, api):
    numbers, maker = [world.draft().number for _each in range(5)], api(world.maker)

    first = ok(maker.get("instructions/", limit=2))
    world.draft()

    assert set(first) == {"next", "results"}
    assert [row["number"] for row in first["results"] + maker.rows(first["next"])] == numbers[::-1]
    problem(maker.get(first["next"].replace("instructions", "receipts")), 400, "invalid_cursor")


def test_rows_of_the_same_instant_are_each_listed_once(world, api):
    ids = {str(world.move_cash("1.00").pk) for _each in range(5)}

    listed = [row["id"] for row in api(world.operator).rows("receipts/", limit=2)]

    assert sorted(listed) == sorted(ids)


def test_an_auditor_filters_the_trail(world, api):
    instruction, auditor = world.draft(), api(world.auditor)
    world.move_to("10:00")
    ok(api(world.maker).step(instruction, "submit"))

    def actions(**filters):
        return [e["action"] for e in auditor.rows("events/", fund=world.fund.code, **filters)]

    assert actions(subject_name=instruction.number) == [
        "instruction.submitted",
        "instruction.drafted",
    ]
    assert actions(since=f"{TODAY}T10:00:00+08:00") == ["instruction.submitted"]
    assert "instruction.submitted" not in actions(before=f"{TODAY}T02:00:00Z")
    for person in (world.maker, world.operator, world.admin):
        problem(api(person).get("events/"), 403, "wrong_role")


def test_a_longer_list_costs_no_more_queries(world, api):
    subject, auditor = world.judged(), api(world.auditor)
    routes = ["instructions", "funds", "receipts", "payees", "notices", "templates", "events"]
    routes += [f"funds/{world.fund.code}/entries"]
    routes += [f"instructions/{subject.pk}/{each}" for each in ("events", "messages")]

    def grow(n):
        fund = world.add_fund()
        instruction = world.judged(fund=fund)
        call = paying.Call("Maker", PHONE)
        only(paying.confirm(actor=world.operator, seen=[seen(instruction)], call=call))
        only(paying.execute(actor=world.reviewer, seen=[seen(instruction)]))
        templates.save_template(actor=world.maker, instruction_id=instruction.pk, name="T")
        querying.reply(actor=world.maker, seen=seen(subject), text=f"{n}", file=world.file())
        world.register_payee(replace(PAYEE, payee_account=f"{n}"))
        world.move_cash("1.00")

    def costs():
        counts = {}
        for route in routes:
            with CaptureQueriesContext(connection) as queries:
                assert ok(auditor.get(f"{route}/"))["results"]
            counts[route] = len(queries)
        return counts

    grow(0)
    before = costs()
    grow(1)
    grow(2)

    assert costs() == before
    assert max(before.values()) <= 6
