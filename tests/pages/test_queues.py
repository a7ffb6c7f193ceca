from datetime import date, time

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from instructions.forms.batch import as_token
from instructions.services import drafting, signing
from instructions.services.steps import total_of
from tests.support.rail import Bank
from tests.support.world import STRANGER, seen


def act(world, person, step, instructions, **typed):
    stated = {"count": len(instructions), "total": total_of(instructions)}
    data = {"seen": [as_token(each) for each in instructions], "act": "", **stated, **typed}
    return world.client(person).post(f"/instructions/batch/{step}/", data, follow=True)


def states(world, instructions):
    return [world.after_work(each).state for each in instructions]


def test_each_role_lands_on_its_own_page(world):
    people = [world.operator, world.auditor, world.admin]
    assert [world.client(p).get("/").url for p in people] == [
        "/desk/",
        "/audit/",
        "/administration/",
    ]
    assert world.client(world.maker).get("/desk/").status_code == 403


def test_home_lists_only_what_this_person_could_sign(world):
    small, large = world.submitted(), world.submitted("20000000.00")

    def to_sign(person):
        return world.client(person).get("/").context["to_sign"]

    assert to_sign(world.checker) == [small, large]
    assert to_sign(world.approver) == [large]
    assert to_sign(world.maker) == to_sign(world.other_maker) == []


def test_home_names_the_cure_of_a_hold_and_the_coming_shortfall(world):
    world.judged("60000000.00")
    text = world.client(world.maker).get("/").text

    assert "Keep or revoke" in text
    assert "Short by 10,000,000.00 on 2026-11-16" in text


def test_the_desk_is_one_queue_across_funds_by_time_left(world):
    tomorrow = world.judged(payment_date=date(2026, 11, 17), arrive_by=time(10))
    today = world.judged()
    urgent = world.judged(fund=world.add_fund("cmb"), arrive_by=time(14))
    world.submitted()

    context = world.client(world.operator).get("/desk/").context

    assert context["rows"] == [urgent, today, tomorrow]
    timeline = [(f"{each.at:%H:%M}", each.open_count) for each in context["cutoffs"]]
    assert timeline == [("10:00", 0), ("13:30", 1), ("14:00", 0), ("15:00", 1)]


def test_confirm_and_next_opens_the_next_and_at_last_the_desk(world):
    first, second = world.judged(), world.judged()
    operator = world.client(world.operator)

    def confirm(each):
        typed = {"digest": each.digest, "next": ""}
        return operator.post(f"/instructions/{each.pk}/steps/confirm/", typed).url

    assert [confirm(first), confirm(second)] == [f"/instructions/{second.pk}/", "/desk/"]


def test_the_signing_page_puts_what_is_unusual_first_with_count_and_total(world):
    usual, unusual = world.submitted("100.10"), world.submitted("200.20", payee=STRANGER)
    context = world.client(world.checker).get("/instructions/batch/sign/").context

    assert [row[0] for row in context["rows"]] == [unusual, usual]
    assert (context["count"], str(context["total"])) == (2, "300.30")


def test_a_bulk_signature_covers_exactly_what_was_seen(world):
    picked, edited, unpicked = (world.submitted() for _ in range(3))
    again = drafting.edit(
        actor=world.maker, seen=seen(edited), content=world.content(edited.amount)
    )
    signing.submit(actor=world.maker, seen=[seen(again)])

    assert "Enter a one-time code" in act(world, world.checker, "sign", [picked]).text
    code = world.next_code(world.checker)
    text = act(world, world.checker, "sign", [picked, edited], code=code).text

    assert "1 done" in text
    assert f"{edited.number} has changed since you saw it" in text
    assert states(world, [picked, edited, unpicked]) == ["verified", "signing", "signing"]


def test_operators_confirm_execute_and_record_in_bulk_but_never_both_steps(world):
    many = [world.judged() for _ in range(3)]
    act(world, world.operator, "confirm", many)
    assert "Not done: 3" in act(world, world.operator, "execute", many).text
    act(world, world.reviewer, "execute", many)

    references = {str(each.pk): f"REF{n}" for n, each in enumerate(many)}
    incomplete = act(world, world.reviewer, "record-payment", many, **{str(many[0].pk): "REF0"})
    assert 'value="REF0"' in incomplete.text
    act(world, world.reviewer, "record-payment", many, **references)

    assert [world.after_work(each).bank_reference for each in many] == ["REF0", "REF1", "REF2"]
    assert states(world, many) == ["executed"] * 3


def test_executing_all_leaves_out_what_is_not_yet_due(world):
    world.confirmed(payment_date=date(2026, 11, 17))
    world.confirmed("5.00")
    context = world.client(world.reviewer).get("/instructions/batch/execute/").context
    assert (context["count"], context["total"]) == (1, 5)


@pytest.mark.parametrize("tokens", [[], ["x"], ["\0:y"]])
def test_a_bulk_step_without_a_selection_says_so(world, tokens):
    response = world.client(world.checker).post("/instructions/batch/sign/", {"seen": tokens})
    assert response.status_code == 400
    assert "Choose from 1 to" in response.text


def test_another_firm_learns_nothing_from_a_bulk_page(world):
    each = world.submitted()
    response = world.client(world.other_maker).post(
        "/instructions/batch/sign/", {"seen": as_token(each)}
    )
    assert response.context["count"] == 0
    assert each.number not in response.text


def test_the_list_is_searched_by_text_state_and_date(world):
    paid, draft = world.executed(purpose="100%_赎回款"), world.draft()

    def found(person=world.maker, **query):
        return world.client(person).get("/instructions/", query).context["page"].rows

    assert found() == [draft, paid]
    assert found(q="%_") == found(state="executed") == found(world.operator) == [paid]
    assert found(since="2026-11-17") == found(since="x") == found(world.other_maker) == []


@pytest.mark.parametrize(
    ("person", "address"),
    [
        ("checker", "/"),
        ("checker", "/instructions/batch/sign/"),
        ("operator", "/desk/"),
        ("operator", "/instructions/"),
    ],
)
def test_queries_do_not_grow_with_the_queue(world, person, address):
    client, counts = world.client(getattr(world, person)), []
    for fund in (world.fund, world.add_fund()):
        world.submitted(fund=fund)
        world.confirmed(fund=fund)
        world.judged(fund=fund, payee=STRANGER)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_executing_in_bulk_leads_to_the_tab_of_the_funds_rail(world, settings, tmp_path):
    by_hand = act(world, world.reviewer, "execute", [world.confirmed()])
    assert by_hand.redirect_chain[-1][0] == "/desk/?tab=paying"

    world.fund = world.add_fund()
    Bank(world, settings, tmp_path)
    by_file = act(world, world.reviewer, "execute", [world.confirmed()])
    assert by_file.redirect_chain[-1][0] == "/desk/?tab=filed"


def test_an_empty_bulk_step_says_whose_turn_it_is(world):
    world.confirmed(), world.paying()
    client = world.client(world.operator)

    assert "another operator must execute" in client.get("/instructions/batch/execute/").text
    assert "who executed a payment" in client.get("/instructions/batch/record-payment/").text
