from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from instructions.models import Instruction
from instructions.services import drafting, templates
from tests.support.world import PAYEE, STRANGER, at, codes, png, seen

NEW = "/instructions/new/"


def voucher(world, **changes):
    usual = {
        **vars(PAYEE),
        "fund": world.fund.code,
        "kind": "investment",
        "amount": "51,356.21",
        "payment_date": "2026-11-16",
        "purpose": "债券认购款",
        "request_key": "key-1",
    }
    return usual | changes


def upload(name="ticket.png", content=None):
    return SimpleUploadedFile(name, content or png())


@pytest.fixture
def maker(world):
    return world.client(world.maker)


def test_signing_from_the_form_needs_a_code_and_is_only_the_first_signature(world, maker):
    refused = maker.post(NEW, voucher(world, sign=""))
    assert "Enter a one-time code" in refused.text
    assert not Instruction.objects.exists()

    maker.post(NEW, voucher(world, sign="", code=world.next_code(world.maker)))

    instruction = Instruction.objects.get()
    assert (instruction.state, instruction.amount) == ("signing", Decimal("51356.21"))


def test_a_double_click_makes_one_instruction_and_shows_no_error(world, maker):
    typed = voucher(world, sign="", code=world.next_code(world.maker))
    first, second = maker.post(NEW, typed), maker.post(NEW, typed, follow=True)

    assert second.redirect_chain == [(first.url, 302)]
    assert "alert error" not in second.text
    assert Instruction.objects.get().signatures.count() == 1


def test_a_form_sent_again_does_not_sign_what_a_colleague_has_edited_since(world, maker):
    maker.post(NEW, voucher(world))
    draft = Instruction.objects.get()
    drafting.edit(actor=world.checker, seen=seen(draft), content=world.content(payee=STRANGER))

    typed = voucher(world, sign="", code=world.next_code(world.maker))

    assert "has changed since you saw it" in maker.post(NEW, typed, follow=True).text
    assert not draft.signatures.exists()


def test_a_form_sent_again_with_other_content_is_told_so_and_can_then_go_on(world, maker):
    maker.post(NEW, voucher(world))
    again = maker.post(NEW, voucher(world, amount="2.00"))
    assert "already made with different content" in again.text

    maker.post(
        NEW, voucher(world, amount="2.00", request_key=again.context["form"]["request_key"].value())
    )
    assert Instruction.objects.count() == 2


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"amount": "1.005"}, "at most two decimals"),
        ({"remark": "a\0b"}, "U+0000"),
        ({"payment_date": "2026-11-21"}, "The next one is 2026-11-23"),
        ({"payment_date": "2028-03-01"}, "calendar for 2028 has not been loaded"),
        ({"payment_date": "2026-11-13"}, "has passed"),
        ({"payment_date": "9999-12-31"}, "between 2000 and 2099"),
        ({"arrive_by": "18:00"}, "between 09:00 and 17:00"),
        ({"payee_name": "名" * 61}, "this has 61"),
        ({"payee_bank_code": "102100099997"}, "does not match the others"),
        ({"kind": "fee"}, "This must be filled in"),
        ({"kind": "clearing"}, "valid choice"),
        ({"priority": "9" * 5000}, "field-error"),
    ],
)
def test_bad_input_is_named_and_nothing_typed_or_attached_is_lost(world, maker, changes, message):
    response = maker.post(NEW, voucher(world, attachments=upload(), **changes))

    assert message in response.text
    assert 'value="债券认购款"' in response.text
    assert "ticket.png" in response.text
    assert not Instruction.objects.exists()


def test_a_broken_attachment_is_named_and_the_good_one_is_kept_for_the_next_try(world, maker):
    files = [upload(), upload("broken.pdf", b"%PDF-1.7 cut off")]
    response = maker.post(NEW, voucher(world, attachments=files))
    assert "broken.pdf: This file is damaged" in response.text

    (kept,) = response.context["kept_files"]
    maker.post(NEW, voucher(world, **{"attachments-kept": kept["token"]}))
    assert [each["name"] for each in Instruction.objects.get().attachments] == ["ticket.png"]


def test_a_doubtful_cnaps_code_goes_through_once_acknowledged(world, maker):
    maker.post(NEW, voucher(world, payee_bank_code="102100099997", bank_code_checked="on"))
    assert Instruction.objects.get().payee_bank_code == "102100099997"


def test_a_draft_survives_when_its_writer_may_not_submit_it(world):
    typed = voucher(world, sign="", code=world.next_code(world.checker))
    response = world.client(world.checker).post(NEW, typed, follow=True)

    assert "does not name Checker as: Maker" in response.text
    assert Instruction.objects.get().state == "draft"


def test_typing_shows_words_cutoff_cash_and_signers_and_saves_nothing(world, maker):
    typed = voucher(world, amount="60000000", arrive_by="14:00", **vars(STRANGER))
    text = maker.post(NEW, typed, headers={"HX-Request": "true"}).text

    for expected in ("陆仟万元整", "10:30", "-10,000,000.00", "Approver", "not on the fund"):
        assert expected in text
    assert not Instruction.objects.exists()


@pytest.mark.parametrize(
    ("time", "late"), [("14:59:59", False), ("15:00:00", False), ("15:00:01", True)]
)
def test_the_page_and_the_worker_agree_on_the_cutoff_second(world, maker, time, late):
    typed = voucher(world)
    world.move_to(time)

    warned = "cut-off has passed" in maker.post(NEW, typed, headers={"HX-Request": "true"}).text
    assert warned is late
    assert (codes(world.judged()) == ["past_cutoff"]) is late


def test_a_copy_is_a_fresh_form_for_today_without_what_belonged_to_the_original(world, maker):
    original = world.executed("777.00", reference="ONCE")
    world.move_to("2026-11-20 17:30")

    form = maker.get(NEW, {"copy": original.pk}).context["form"]

    assert (form["amount"].value(), form["reference"].value()) == ("777.00", None)
    assert form["payment_date"].value() == date(2026, 11, 23)
    assert world.client(world.other_maker).get(NEW, {"copy": original.pk}).status_code == 404
    assert maker.get(NEW, {"copy": "x"}).status_code == 404


def test_a_template_fills_in_all_but_the_amount(world, maker):
    saved = templates.save_template(actor=world.maker, instruction_id=world.draft().pk, name="常用")
    form = maker.get(NEW, {"template": saved.pk}).context["form"]
    assert (form["payee_account"].value(), form["amount"].value()) == (PAYEE.payee_account, None)

    maker.post(reverse("instructions:delete_template", args=[saved.pk]))
    assert not world.fund.templates.exists()


def test_an_edit_from_a_stale_page_never_overwrites_a_colleagues(world, maker):
    original = world.submitted()
    address = reverse("instructions:edit", args=[original.pk])
    world.client(world.checker).post(address, voucher(world, amount="1.00", digest=original.digest))

    response = maker.post(address, voucher(world, amount="2.00", digest=original.digest))

    assert "has changed since you saw it" in response.text
    assert response.context["digest"] == original.digest
    assert (Instruction.objects.get().state, Instruction.objects.get().amount) == ("draft", 1)


def test_an_amendment_stops_the_original_and_submits_a_linked_one(world, maker):
    original = world.judged()
    typed = voucher(world, digest=original.digest, reason="金额有误", sign="")
    typed["code"] = world.next_code(world.maker)

    maker.post(reverse("instructions:amend", args=[original.pk]), typed)

    assert codes(world.after_work(original)) == ["revocation_pending"]
    amendment = original.amendments.get()
    assert amendment.state == "signing"
    unsent = world.client(world.operator).get(f"/instructions/{original.pk}/")
    assert str(amendment.pk) not in unsent.text


def test_paper_keeps_both_times_and_cannot_arrive_in_the_future(world):
    operator = world.client(world.operator)
    paper = voucher(
        world, amount="100", words_on_paper="壹佰元整", maker="maker", checker="checker"
    )
    world.move_to("10:00")

    early = operator.post(
        "/instructions/paper/", paper | {"scan": upload(), "arrived_at": "2026-11-16T10:01"}
    )
    assert "cannot be in the future" in early.text
    kept = {"scan-kept": early.context["kept"]["token"], "arrived_at": "2026-11-16T09:45"}
    operator.post("/instructions/paper/", paper | kept)

    keyed = world.after_work(Instruction.objects.get())
    assert (keyed.received_at, keyed.created_at) == (at("09:45"), at("10:00"))
    assert codes(keyed) == ["seal_check"]


def test_a_clearing_notice_is_entered_by_one_operator_and_checked_by_another(world):
    typed = voucher(world, kind="clearing", scan=upload(), arrived_at="2026-11-16T09:00")
    world.client(world.operator).post("/instructions/clearing/", typed)
    entered = world.after_work(Instruction.objects.get())
    address = reverse("instructions:inspect", args=[entered.pk])
    answer = {"digest": entered.digest, "elements": "agrees"}

    assert "A different person" in world.client(world.operator).post(address, answer).text
    world.client(world.reviewer).post(address, answer)

    assert world.after_work(entered).state == "verified"


@pytest.mark.parametrize(
    ("person", "address"),
    [("operator", NEW), ("auditor", NEW), ("admin", NEW), ("maker", "/instructions/paper/")],
)
def test_each_form_is_for_one_role(world, person, address):
    assert world.client(getattr(world, person)).get(address).status_code == 403
