"""A queue or a page says who is to act next, and does not offer the other side's move."""

from datetime import time

from instructions.rules.findings import Effect
from instructions.services import revoking
from tests.support.world import STRANGER, seen


def pages(world):
    return world.client(world.maker).get("/").text, world.client(world.operator).get("/desk/").text


def test_a_hold_that_an_operator_may_accept_is_the_custodians_move(world):
    world.judged(payee=STRANGER)
    home, desk = pages(world)

    assert "Waiting for the custodian" in home
    assert "Accept or reject" in desk
    assert "Waiting for the manager" not in desk


def test_a_shortfall_is_the_managers_move(world):
    world.judged("60000000.00")
    home, desk = pages(world)

    assert "Waiting for the custodian" not in home
    assert "Waiting for the manager" in desk


def test_a_revocation_is_the_managers_move_until_it_is_fully_signed(world):
    instruction = world.judged()
    revoking.revoke(actor=world.maker, seen=seen(instruction), reason="金额有误")
    home, desk = pages(world)
    sheet = world.client(world.operator).get(f"/instructions/{instruction.pk}/").text
    assert "Finish signing the revocation" in home
    assert "Waiting for the manager" in desk
    assert "once these have signed it: Checker." in sheet

    revoking.revoke(actor=world.checker, seen=seen(instruction), reason="金额有误")
    home, desk = pages(world)
    assert "Waiting for the custodian" in home
    assert "Confirm revocation" in desk


def test_the_desk_starts_confirming_with_the_most_urgent(world):
    assert "Start confirming" not in pages(world)[1]
    world.judged()
    urgent = world.judged(arrive_by=time(14))

    assert f'id="start-confirming" href="/instructions/{urgent.pk}/"' in pages(world)[1]


def test_beside_the_confirm_button_stands_each_check_that_did_not_simply_pass(world):
    flagged, held = world.judged(), world.judged(payee=STRANGER)
    clean = world.judged()
    clean.results = {c: r for c, r in clean.results.items() if r.finding.effect is Effect.PASSES}
    clean.save(update_fields=["checks"])
    operator = world.client(world.operator)
    address = f"/instructions/{held.pk}/"
    (accepting,) = (s for s in operator.get(address).context["steps"] if s.offer.name == "accept")
    typed = {
        "digest": held.digest,
        "accept-reason": "已电话核实",
        "accept-reasons_seen": accepting.form["reasons_seen"].value(),
    }
    overridden = operator.post(f"{address}steps/accept/", typed, follow=True).text

    assert "checks passed." in operator.get(f"/instructions/{clean.pk}/").text
    assert "checks passed." not in operator.get(f"/instructions/{flagged.pk}/").text
    assert "checks passed." not in overridden
    assert "已电话核实" in overridden.partition('id="check-summary"')[2].partition("</div>")[0]


def test_the_count_with_the_custodian_opens_exactly_those_instructions(world):
    sent = [world.judged(), world.judged(payee=STRANGER)]
    world.submitted()
    world.executed()
    maker, address = world.client(world.maker), "/instructions/?state=with_custodian"

    assert f'href="{address}"' in maker.get("/").text
    assert list(maker.get(address).context["page"].rows) == sent[::-1]
