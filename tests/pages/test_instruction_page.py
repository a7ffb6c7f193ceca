import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from instructions.services import drafting, signing
from instructions.views.offers import OFFERS
from tests.support.world import PHONE, STRANGER, codes, png, seen


def page(world, person, instruction, **query):
    return world.client(person).get(reverse("instructions:detail", args=[instruction.pk]), query)


def offered(world, person, instruction):
    return {step.offer.name for step in page(world, person, instruction).context["steps"]}


def take(world, person, instruction, name, **typed):
    """Sends the form as the page shows it, with what the person typed."""
    client = world.client(person)
    context = client.get(reverse("instructions:detail", args=[instruction.pk])).context
    shown = {step.offer.name: step.form for step in [*context["steps"], context["reply"]]}[name]
    values = {field.name: field.value() for field in shown if field.value()} | typed
    if "code" in shown.fields:
        values["code"] = world.next_code(person)
    data = {f"{name}-{field}": value for field, value in values.items()}
    address = reverse("instructions:step", args=[instruction.pk, name])
    response = client.post(address, data | {"digest": instruction.digest})
    assert response.status_code == 302, response.context["steps"]
    return world.after_work(instruction)


def test_only_the_steps_that_a_person_can_take_are_offered(world):
    signing_now, confirmed = world.submitted(), world.confirmed()

    assert "sign" in offered(world, world.checker, signing_now)
    assert "sign" not in offered(world, world.maker, signing_now)
    assert "execute" in offered(world, world.reviewer, confirmed)
    assert "execute" not in offered(world, world.operator, confirmed)
    assert "A different person" in page(world, world.operator, confirmed).text
    assert offered(world, world.auditor, confirmed) == set()
    assert page(world, world.other_maker, confirmed).status_code == 404


def test_a_page_that_refreshes_after_an_edit_offers_no_signature(world):
    first = world.submitted()
    edited = drafting.edit(actor=world.maker, seen=seen(first), content=world.content("9.00"))
    signing.submit(actor=world.maker, seen=[seen(edited)])

    text = page(world, world.checker, first, seen=first.digest).text
    assert "has changed since you opened it" in text
    assert "step-sign" not in text

    typed = {"digest": first.digest, "sign-code": world.next_code(world.checker)}
    response = world.client(world.checker).post(f"/instructions/{first.pk}/steps/sign/", typed)
    assert "has changed since you saw it" in response.text
    assert world.after_work(first).state == "signing"


def test_a_code_holds_for_five_minutes(world):
    first, second, third = (world.submitted() for _ in range(3))
    checker = world.client(world.checker)

    def sign(each, code=""):
        checker.post(
            f"/instructions/{each.pk}/steps/sign/", {"digest": each.digest, "sign-code": code}
        )
        return world.after_work(each).state

    assert sign(first, world.next_code(world.checker)) == "verified"
    world.move_to("09:35:29")
    assert sign(second) == "verified"
    world.move_to("09:35:30")
    assert sign(third) == "signing"


def test_a_step_that_came_too_late_says_so_and_keeps_the_reason(world):
    paid = world.paying()
    typed = {"digest": paid.digest, "reject-reason": "写了很久的理由"}
    text = world.client(world.operator).post(f"/instructions/{paid.pk}/steps/reject/", typed).text

    assert "this step does not apply" in text
    assert "写了很久的理由" in text


def test_holds_are_accepted_kept_or_rejected_from_the_page(world):
    unlisted, short = world.judged(payee=STRANGER), world.judged("60000000.00")

    assert take(world, world.operator, unlisted, "accept", reason="已电话核实").state == "verified"
    assert "accept" not in offered(world, world.operator, short)
    assert take(world, world.maker, short, "keep").kept_at
    assert take(world, world.operator, short, "reject", reason="头寸不足").state == "rejected"


def test_a_suspension_is_answered_with_a_document_and_lifted(world):
    each = take(world, world.operator, world.judged(), "query", text="请补成交单", suspends="on")
    assert codes(each) == ["suspended"]

    ticket = SimpleUploadedFile("成交单.png", png())
    take(world, world.maker, each, "reply", text="<b>已附上</b>", file=ticket)
    assert "&lt;b&gt;已附上" in page(world, world.operator, each).text
    address = reverse("instructions:file", args=[each.pk, each.messages.last().file_id])
    assert world.client(world.operator).get(address).getvalue() == png()
    assert world.client(world.other_maker).get(address).status_code == 404

    assert take(world, world.operator, each, "close-query", reason="齐备").state == "verified"


def test_a_revocation_is_withdrawn_refused_and_at_last_confirmed(world):
    each = world.judged()
    for person, name in [
        (world.maker, "withdraw-revocation"),
        (world.operator, "refuse-revocation"),
    ]:
        assert take(world, world.maker, each, "revoke", reason="交易取消").state == "held"
        assert take(world, person, each, name, reason="照常划款").state == "verified"

    take(world, world.maker, each, "revoke", reason="交易取消")
    assert "confirm-revocation" not in offered(world, world.operator, each)
    take(world, world.checker, each, "join-revocation")
    assert take(world, world.operator, each, "confirm-revocation").state == "revoked"


def test_money_that_came_back_takes_two_operators(world):
    each, before = world.executed("500.00"), world.balance().book
    came_back = {"outcome": "returned", "evidence": "户名不符", "bank_reference": "RT1"}
    take(world, world.operator, each, "declare", **came_back)
    take(world, world.reviewer, each, "decline-declaration", reason="流水号有误")
    take(world, world.operator, each, "declare", **came_back)

    assert "approve-declaration" not in offered(world, world.operator, each)
    assert take(world, world.reviewer, each, "approve-declaration").state == "returned"
    assert world.balance().book == before + 500


def test_drafts_are_sent_back_saved_as_templates_and_discarded(world):
    each = take(world, world.maker, world.draft(), "submit")
    each = take(world, world.checker, each, "send-back", reason="日期有误")
    take(world, world.maker, each, "save-template")

    assert take(world, world.maker, each, "discard").state == "discarded"
    assert world.fund.templates.get().name == "债券认购款"


def test_a_call_back_is_recorded_with_the_confirmation(world):
    each = take(
        world, world.operator, world.judged(), "confirm-with-call", contact="张", phone=PHONE
    )
    assert (each.confirmed_by, each.callback.contact) == (world.operator, "张")


def test_after_a_change_of_authority_the_new_signatories_sign_again(world):
    each, newcomer = world.judged(), world.add_person("newcomer", world.manager)
    people = [world.appoint(world.maker, "maker"), world.appoint(newcomer, "checker")]
    world.give_notice(signatories=[*people, world.appoint(world.approver, "approver")])
    assert codes(world.after_work(each)) == ["authority_changed"]
    assert world.client(newcomer).get("/").context["to_sign"] == [each]

    take(world, world.maker, each, "sign")
    assert take(world, newcomer, each, "sign").state == "verified"


def test_no_step_fails_on_rubbish(world):
    each = world.judged()
    for person in (world.maker, world.operator):
        client = world.client(person)
        for offer in OFFERS[person.role]:
            rubbish = {f"{offer.name}-{field}": "\0" for field in offer.form.base_fields}
            address = f"/instructions/{each.pk}/steps/{offer.name}/"
            assert client.post(address, rubbish | {"digest": "\0"}).status_code == 200
    assert world.after_work(each).state == "verified"


def test_staff_outside_the_notice_learn_no_authorized_number_and_are_offered_no_keeping(world):
    each, short = world.judged(), world.judged("60000000.00")
    clerk = world.add_person("clerk", world.manager)
    address = f"/instructions/{each.pk}/steps/confirm-with-call/"
    call = {"confirm-with-call-contact": "张", "confirm-with-call-phone": "12345"}
    mistyped = world.client(world.operator).post(address, call | {"digest": each.digest})
    assert "not one of those in the notice" in mistyped.text

    assert PHONE not in page(world, clerk, each).text
    assert world.client(clerk).post(address).status_code == 403
    assert "keep" not in offered(world, clerk, short)


def scan_of(kind, **options):
    pages = [Image.new("1", (200, 100), shade) for shade in (1, 0)]
    output = io.BytesIO()
    pages[0].save(output, kind, save_all=True, append_images=pages[1:], **options)
    return output.getvalue()


@pytest.mark.parametrize(
    ("content", "size"),
    [
        (scan_of("TIFF", compression="group4", dpi=(200, 100)), (200, 200)),
        (scan_of("PDF"), (2400, 1200)),
    ],
    ids=["fax", "pdf"],
)
def test_each_page_of_a_scan_is_shown_in_its_true_proportions(world, content, size):
    each = world.draft(attachments=(drafting.as_attachment(world.file("fax", content)),))

    def fetch(person, number):
        return world.client(person).get(f"/instructions/{each.pk}/scan/{number}/")

    second = Image.open(io.BytesIO(fetch(world.maker, 2).content))
    assert (second.size, second.convert("L").getpixel((50, 50))) == (size, 0)
    assert fetch(world.maker, 3).status_code == fetch(world.other_maker, 1).status_code == 404
