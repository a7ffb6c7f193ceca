import io
from dataclasses import replace
from datetime import time
from decimal import Decimal

import pypdfium2
import pytest
from django.test import Client
from django.urls import reverse
from PIL import Image

from audit.models import Event
from authorizations.services import preparing, suspending
from common import pdf
from common.bank_details import BankDetails
from common.money import LARGEST_AMOUNT
from funds.rules.vocabulary import SIGNED_KINDS, Role
from instructions.rules.states import BankOutcome
from instructions.services import declaring, drafting, holds
from portal.printing import notices, payments
from tests.support.world import STRANGER, seen

MARGIN = 14 * 72 / 25.4


class Printed:
    """A PDF as PDFium, the reader in Chrome, sees it."""

    def __init__(self, content):
        self.content = content
        self.pages = list(pypdfium2.PdfDocument(content))
        self.texts = [squeezed(page.get_textpage().get_text_range()) for page in self.pages]

    def __contains__(self, text):
        return squeezed(text) in "".join(self.texts)

    def stays_within_margins(self):
        for page in self.pages:
            text, (width, height) = page.get_textpage(), page.get_size()
            for n in range(text.count_rects()):
                left, bottom, right, top = text.get_rect(n)
                if min(left, width - right) < MARGIN or min(bottom, height - top) < MARGIN / 2:
                    return False
        return True


def squeezed(text):
    return "".join(text.split())


def get(world, user, name, record, language="en"):
    return world.client(user, language).get(reverse(f"printing:{name}", args=[record.pk]))


def printed(*args):
    response = get(*args)
    assert (response.status_code, response["Content-Type"]) == (200, "application/pdf")
    return Printed(response.content)


def viewings(user):
    return Event.objects.filter(action="notice.specimen_viewed", actor=user.username)


def test_a_voucher_is_one_chinese_page_with_its_elements_and_an_embedded_subset(world):
    instruction = world.executed("1680.32", remark="{nb} <b>(原样)\\", arrive_by=time(14, 30))
    voucher = printed(world, world.operator, "voucher", instruction, "zh-hans")

    assert len(voucher.pages) == 1
    for text in (
        *("划款指令", "状态：已执行", instruction.number, instruction.digest),
        *vars(instruction.payee).values(),
        *("人民币壹仟陆佰捌拾元零叁角贰分", "¥1,680.32", "¥168032", "14:30", "{nb} <b>(原样)\\"),
        *("Maker 2026-11-16 09:30:00", "Checker 2026-11-16 09:30:00", instruction.bank_reference),
    ):
        assert text in voucher
    assert b"+NotoSansCJKSC" in voucher.content
    assert b"/FontFile3" in voucher.content
    assert len(voucher.content) < 100_000


def test_a_draft_with_the_longest_values_and_rare_characters_loses_nothing(world):
    payee = BankDetails("𪚥喆㐀" + "長" * 57, "W" * 32, "行" * 60, "102100099996")
    files = tuple(drafting.as_attachment(world.file(f"{n}{'附' * 99}.png")) for n in range(10))
    words = {"purpose": "事由，" * 46, "remark": "W" * 140, "reference": "R" * 35}
    draft = world.draft(LARGEST_AMOUNT, payee=payee, attachments=files, **words)
    voucher = printed(world, world.maker, "voucher", draft)

    for text in (
        *words.values(),
        *(
            "[U+2A6A5]喆㐀" + "長" * 57,
            "W" * 32,
            "行" * 60,
            "¥99999999999999",
            draft.amount_in_words,
        ),
        *("It is not a valid instruction.", "a character that the font does not have"),
    ):
        assert text in voucher
    assert len(voucher.pages) > 1
    assert all("State:Draft" in page and draft.digest in page for page in voucher.texts)
    assert voucher.stays_within_margins()


def test_only_an_instruction_in_good_standing_prints_without_a_warning(world):
    rejected = world.judged()
    holds.reject(actor=world.operator, seen=[seen(rejected)], reason="Wrong fund")
    expected = [
        (world.draft(), "Draft", "not a valid instruction"),
        (world.submitted(), "Signing", "not a valid instruction"),
        (world.judged(payee=STRANGER), "Held", "register"),
        (world.after_work(rejected), "Rejected", "Wrong fund"),
    ]
    for instruction, watermark, warning in expected:
        document = payments.voucher(instruction, world.maker)
        assert document.watermark == watermark
        assert warning in document.warning
    verified = payments.voucher(world.judged(), world.maker)
    assert (verified.watermark, verified.warning) == ("", "")


def test_signatures_that_an_edit_has_voided_are_not_printed(world):
    def signature_boxes(instruction):
        table = payments.voucher(instruction, world.maker).tables[2]
        return [cell.text.split()[0] for cell in table.rows[0]]

    submitted = world.submitted()
    assert signature_boxes(submitted) == ["Maker", "—", "—"]
    edited = drafting.edit(actor=world.maker, seen=seen(submitted), content=world.content())
    assert signature_boxes(edited) == ["—", "—", "—"]


def test_there_is_a_receipt_only_once_executed_and_it_is_marked_if_returned(world):
    early = get(world, world.maker, "receipt", world.paying())
    assert early.status_code == 409
    assert "only once an instruction is executed" in early.text

    paid = world.executed()
    assert payments.receipt(paid, world.maker).watermark == ""
    declaring.declare(
        actor=world.operator,
        seen=seen(paid),
        outcome=BankOutcome.RETURNED,
        evidence="Account closed\n" + "x\n" * 240,
        bank_reference="TH1",
    )
    declaration = paid.declarations.get()
    declaring.approve(actor=world.reviewer, seen=seen(paid), declaration_id=declaration.pk)
    receipt = printed(world, world.maker, "receipt", paid)

    for text in ("Execution receipt", "State: Returned", "Account closed", paid.bank_reference):
        assert text in receipt
    assert len(receipt.pages) == 1
    assert receipt.stays_within_margins()


def test_a_notice_prints_thirty_signatories_and_logs_a_viewing_of_each_specimen(world):
    def specimen(n):
        output = io.BytesIO()
        mode = ("1", "L", "P", "RGBA", "I;16")[n % 5]
        Image.new(mode, (700, 20 + 40 * n)).save(output, "PNG")
        return world.file(f"{n}.png", output.getvalue())

    people = [world.add_person(f"signer{n:02d}", world.manager) for n in range(30)]
    powers = {"kinds": SIGNED_KINDS[1:], "limit": LARGEST_AMOUNT}
    signatories = [
        replace(world.appoint(user, "maker", "checker", "approver", **powers), specimen=specimen(n))
        for n, user in enumerate(people)
    ]
    notice = world.give_notice(signatories=signatories)
    suspending.suspend(actor=world.operator, username="signer07", reason="Left")
    document = printed(world, world.auditor, "notice", notice)

    for text in (*(user.name for user in people), "Signer07 Authority suspended", "Now in force"):
        assert text in document
    assert all("confidential" in page and notice.digest in page for page in document.texts)
    assert all("Specimenofthesignature" in page for page in document.texts if "Signer" in page)
    kinds = [each.type for page in document.pages for each in page.get_objects()]
    assert kinds.count(pypdfium2.raw.FPDF_PAGEOBJ_IMAGE) == 31
    assert document.stays_within_margins()
    assert {event.data["sha256"] for event in viewings(world.auditor)} == {
        notice.seal.sha256,
        *(each.specimen.sha256 for each in signatories),
    }
    assert "Specimen of Signer07" in world.client(world.auditor).get("/audit/").text


def test_a_notice_that_is_unsent_or_replaced_says_that_it_is_not_in_force(world):
    replaced = world.fund.notices.get()
    current = world.give_notice()
    unsent = preparing.prepare(actor=world.maker, content=world.notice_content())

    assert notices.notice_document(current, world.maker).warning == ""
    for notice in (replaced, unsent):
        assert "not in force" in notices.notice_document(notice, world.maker).watermark


def test_an_auditors_print_of_a_notice_names_only_the_funds_that_they_audit(world):
    audited, other = world.fund, world.add_fund()
    notice = world.give_notice(audited, other)
    other.auditors.clear()

    (row,) = notices.notice_document(notice, world.auditor).tables[1].rows
    assert row[0].text == str(audited)


@pytest.mark.parametrize("name", ["voucher", "receipt", "notice"])
def test_only_those_who_may_see_a_record_may_print_it(world, name, monkeypatch):
    monkeypatch.setattr(pdf, "render", lambda document: b"")  # drawing is slow, and tested above
    record = world.fund.notices.get() if name == "notice" else world.executed(Decimal(5))
    unassigned = world.add_person("auditor2", world.custodian, Role.AUDITOR)
    not_a_signatory = world.add_person("clerk", world.manager)
    allowed = [world.maker, world.operator, world.auditor]
    refused = [world.other_maker, unassigned]
    (refused if name == "notice" else allowed).extend([not_a_signatory, world.admin])

    for user in allowed:
        assert get(world, user, name, record).status_code == 200
    for user in refused:
        assert get(world, user, name, record).status_code == 404
        assert not viewings(user).exists()
    assert Client().get(reverse(f"printing:{name}", args=[record.pk])).url.startswith("/login/")
