"""All that a person can do with an instruction off the straight path, a program can too."""

from decimal import Decimal

from tests.support.api import created, instruction_body, ok, problem
from tests.support.world import PHONE, TODAY


def held_for(shown):
    assert shown["state"] == "held"
    return [reason["code"] for reason in shown["reasons"]]


def route(instruction, below=""):
    pk = instruction["id"] if isinstance(instruction, dict) else instruction.pk
    return f"instructions/{pk}/{below}"


def test_an_edit_changes_only_what_it_names_and_voids_the_signatures(world, api):
    instruction, maker = world.submitted("100.00", remark="附言", priority=3), api(world.maker)
    change = {"digest": instruction.digest, "amount": "200.00", "priority": None}

    edited = ok(maker.patch(route(instruction), change))

    assert (edited["state"], edited["amount"], edited["priority"]) == ("draft", "200.00", None)
    assert edited["remark"] == "附言"
    problem(maker.patch(route(instruction), change), 409, "stale_digest")
    problem(maker.patch(route(edited), {"digest": edited["digest"], "amount": None}), 400, "null")
    problem(maker.patch(route(edited), {"amount": "1.00"}), 400, "required")
    ok(maker.step(edited, "submit"))
    assert [each["void"] for each in maker.rows(route(edited, "signatures/"))] == [True, False]


def test_what_the_custodian_has_received_cannot_be_edited(world, api):
    instruction = world.received()

    change = {"digest": instruction.digest, "amount": "1.00"}
    problem(api(world.maker).patch(route(instruction), change), 409, "wrong_state")


def test_one_that_is_sent_back_can_be_discarded(world, api):
    instruction, maker = world.submitted(), api(world.maker)
    problem(maker.step(instruction, "discard"), 409, "wrong_state")

    draft = ok(api(world.checker).step(instruction, "send-back", reason="Wrong date"))
    discarded = ok(maker.step(draft, "discard"))

    assert draft["digest"] != instruction.digest
    assert (discarded["state"], discarded["timing"]["verdict"]) == ("discarded", None)


def test_revoking_stops_payment_at_once_and_ends_when_both_sides_are_done(world, api):
    instruction, operator = world.confirmed(), api(world.operator)

    first = ok(api(world.maker).step(instruction, "revoke", reason="Trade cancelled"))
    assert held_for(first) == ["revocation_pending"]
    problem(api(world.reviewer).step(instruction, "execute"), 409, "wrong_state")
    problem(operator.step(instruction, "confirm-revocation"), 409, "revocation_unsigned")
    ok(api(world.checker).step(instruction, "revoke", reason="Agreed"))

    assert ok(operator.step(instruction, "confirm-revocation"))["state"] == "revoked"
    (revocation,) = operator.rows(route(instruction, "revocations/"))
    assert [each["username"] for each in revocation["signatures"]] == ["maker", "checker"]


def test_a_revocation_that_is_withdrawn_or_refused_lets_it_go_on(world, api):
    instruction, maker = world.judged(), api(world.maker)

    for client, name in (maker, "withdraw-revocation"), (api(world.operator), "refuse-revocation"):
        ok(maker.step(instruction, "revoke", reason="In doubt"))
        assert ok(client.step(instruction, name, reason="It stands"))["state"] == "verified"

    states = [each["state"] for each in maker.rows(route(instruction, "revocations/"))]
    assert states == ["withdrawn", "refused"]


def test_an_amendment_is_a_linked_draft_and_holds_the_original(world, api):
    original, maker = world.judged("100.00"), api(world.maker)
    body = {"digest": original.digest, "reason": "Wrong amount", "amount": "110.00"}

    draft = created(maker.post(route(original, "amend/"), body, key="a1"))

    assert (draft["state"], draft["amount"]) == ("draft", "110.00")
    assert (draft["replaces"], draft["purpose"]) == (str(original.pk), original.purpose)
    assert held_for(ok(maker.get(route(original)))) == ["revocation_pending"]
    assert created(maker.post(route(original, "amend/"), body, key="a1"))["id"] == draft["id"]


def test_a_suspension_holds_it_until_the_query_is_closed(world, api):
    instruction, operator, maker = world.judged(), api(world.operator), api(world.maker)
    asked = {"text": "Send the ticket", "suspends": True, "wants_documents": None}

    late = operator.step(instruction, "raise-query", **asked, reply_by=f"{TODAY}T09:00:00+08:00")
    problem(late, 400, "invalid_reply_time")
    assert held_for(ok(operator.step(instruction, "raise-query", **asked))) == ["suspended"]
    ticket = created(maker.upload("ticket.png"))
    ok(maker.step(instruction, "reply", text="Attached", file=ticket["handle"]))

    (query,) = operator.rows(route(instruction, "queries/"))
    assert query["answered_at"]
    _question, answer = operator.rows(route(instruction, "messages/"))
    assert operator.get(route(instruction, f"files/{answer['file']['id']}/")).status_code == 200
    closed = operator.step(instruction, "close-query", query=query["id"], reason="In order")
    assert ok(closed)["state"] == "verified"


def declare(api, world, instruction, outcome, **more):
    stated = {"outcome": outcome, "evidence": "The bank's advice", **more}
    ok(api(world.operator).step(instruction, "declare", **stated))
    return api(world.reviewer).rows(route(instruction, "declarations/"))[-1]["id"]


def test_what_the_bank_did_counts_once_a_second_operator_approves(world, api):
    for instruction, outcome, state in [
        (world.paying("10.00"), "failed", "rejected"),
        (world.paying("20.00"), "paid", "executed"),
        (world.executed("40.00"), "returned", "returned"),
    ]:
        pk = declare(api, world, instruction, outcome, bank_reference="B1")
        alone = api(world.operator).step(instruction, "approve-declaration", declaration=pk)
        problem(alone, 403, "same_person")
        approved = api(world.reviewer).step(instruction, "approve-declaration", declaration=pk)
        assert ok(approved)["state"] == state

    assert world.balance().available == Decimal("49999980.00")


def test_a_declined_declaration_changes_nothing(world, api):
    instruction, reviewer = world.paying(), api(world.reviewer)
    pk = declare(api, world, instruction, "failed")

    declined = reviewer.step(instruction, "decline-declaration", declaration=pk, reason="Unproven")

    assert ok(declined)["state"] == "paying"
    problem(reviewer.step(instruction, "approve-declaration", declaration=pk), 409, "wrong_state")


def keyed_body(world, api, **changes):
    scan = created(api(world.operator).upload("fax.png"))["handle"]
    body = instruction_body(world.fund, scan=scan, arrived_at=f"{TODAY}T09:40:00+08:00", **changes)
    world.move_to("09:45")
    return body


def paper_body(world, api):
    signers = [{"username": name, "role": name} for name in ("maker", "checker")]
    return keyed_body(world, api, words_on_paper="壹佰贰拾伍万元整", signers=signers)


def test_paper_needs_a_second_operators_seal_check_and_a_call_back(world, api):
    operator, reviewer = api(world.operator), api(world.reviewer)
    paper = created(operator.post("instructions/paper/", paper_body(world, api)))
    world.work()
    assert paper["received_at"] == "2026-11-16T09:40:00+08:00"
    assert held_for(ok(reviewer.get(route(paper)))) == ["seal_check"]

    check = ok(reviewer.get(route(paper, "comparisons/")))
    agrees = {each["name"]: True for each in check["comparisons"]}
    assert list(agrees) == ["seal", "signature:maker", "signature:checker", "words", "elements"]
    seal = check["comparisons"][0]["specimen"]
    assert reviewer.get(f"notices/{check['notice']}/files/{seal}/").status_code == 200
    problem(operator.step(paper, "seal-check", agrees=agrees), 403, "same_person")
    problem(reviewer.step(paper, "seal-check", agrees={"seal": True}), 400, "required")
    assert ok(reviewer.step(paper, "seal-check", agrees=agrees))["state"] == "verified"
    assert ok(reviewer.get(route(paper, "comparisons/")))["answer"]["passed"]

    problem(operator.step(paper, "confirm"), 400, "callback_required")
    stranger = operator.step(paper, "confirm", contact="Maker", phone="010-55559999")
    problem(stranger, 400, "unauthorized_contact")
    confirmed = ok(operator.step(paper, "confirm", contact="Maker", phone=PHONE))
    assert confirmed["callback"]["phone"] == PHONE


def test_paper_names_only_the_managers_people_and_cannot_arrive_in_the_future(world, api):
    body, operator = paper_body(world, api), api(world.operator)
    outsider = [{"username": world.other_maker.username, "role": "maker"}]

    for change, code in [
        ({"signers": outsider}, "invalid_signatories"),
        ({"signers": []}, "invalid_signatories"),
        ({"arrived_at": f"{TODAY}T09:46:00+08:00"}, "arrival_in_future"),
    ]:
        problem(operator.post("instructions/paper/", body | change), 400, code)


def test_a_clearing_notice_is_keyed_by_the_custodian_and_cannot_be_revoked(world, api):
    by_manager = instruction_body(world.fund, kind="clearing")
    problem(api(world.maker).post("instructions/", by_manager), 400, "invalid_kind")

    body = keyed_body(world, api, kind="clearing")
    notice = created(api(world.operator).post("instructions/clearing/", body))
    world.work()
    checked = ok(api(world.reviewer).step(notice, "seal-check", agrees={"elements": True}))

    assert (checked["state"], checked["channel"]) == ("verified", "clearing")
    problem(api(world.maker).step(notice, "revoke", reason="No"), 409, "irrevocable")


def test_a_template_starts_another_draft(world, api):
    maker, body = api(world.maker), {"instruction": str(world.draft().pk), "name": "债券"}

    template = created(maker.post("templates/", body))
    assert maker.rows("templates/", fund=world.fund.code) == [template]
    more = {"fund": template["fund"], "amount": "5.00", "payment_date": str(TODAY)}
    created(maker.post("instructions/", template["values"] | more))

    assert maker.call("delete", f"templates/{template['id']}/").status_code == 204
    assert maker.rows("templates/") == []
