"""Amounts, text and bank details as people type them."""

from dataclasses import replace
from decimal import Decimal

import pytest

from common.bank_details import bank_code_is_doubtful, tidy_number
from common.digests import canonical_json
from common.money import check_amount, format_amount, parse_amount
from common.text import check_reason, check_text
from funds.rules.vocabulary import Kind
from instructions.rules.content import Content, content_digest
from tests.support.refusals import refused
from tests.support.world import PAYEE, TODAY

CONTENT = Content(
    **vars(PAYEE), kind=Kind.OTHER, amount=Decimal("1.00"), payment_date=TODAY, purpose="认购款"
)
FEE = {"kind": Kind.FEE, "fee_type": "custody", "fee_month": "2026-10"}


@pytest.mark.parametrize(
    ("typed", "amount"),
    [
        ("51356317.21", "51356317.21"),
        (" ¥ 1,250,000.5 ", "1250000.50"),
        ("￥１，２５０．００", "1250.00"),
        ("0.01", "0.01"),
        ("999,999,999,999.99", "999999999999.99"),
    ],
)
def test_an_amount_is_read_exactly(typed, amount):
    assert str(parse_amount(typed)) == amount
    assert parse_amount(format_amount(Decimal(amount))) == Decimal(amount)


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        *[(typed, "invalid_amount/decimals") for typed in ("1.005", "1.500")],
        *[(typed, "invalid_amount/range") for typed in ("0", "-5", "1000000000000")],
        *[
            (typed, "invalid_amount")
            for typed in ("", "12,34", "0,100", "1e3", "NaN", "1_000", "1 000", "٣", "9" * 41)
        ],
    ],
)
def test_a_doubtful_amount_is_refused_and_never_rounded(typed, key):
    with refused("invalid_amount") as caught:
        parse_amount(typed)
    assert caught.value.ground.key == key


@pytest.mark.parametrize("amount", [0.5, Decimal("Infinity"), Decimal("sNaN"), Decimal("1E+999")])
def test_only_a_finite_decimal_is_an_amount(amount):
    with refused("invalid_amount"):
        check_amount(amount)


def test_a_float_cannot_reach_a_digest_or_the_trail():
    with pytest.raises(TypeError):
        canonical_json({"amount": 0.1})


@pytest.mark.parametrize("hidden", ["\x00", "\t", "\n", "\u200b", "\u202e", "\ud800", "\uffff"])
def test_a_hidden_character_is_refused_with_its_position(hidden):
    with refused("invalid_character") as caught:
        check_text(f"示例{hidden}公司", 60)
    assert caught.value.figures == {"position": 3, "point": f"{ord(hidden):04X}"}


def test_a_reason_may_have_lines_and_rare_characters_up_to_its_limit():
    check_reason("𠮷　一\r\n" * 100)
    with refused("too_long"):
        check_reason("一" * 501)
    with refused("required"):
        check_reason(" \u3000\n")


def test_an_account_number_keeps_its_leading_zeros_and_loses_its_grouping():
    assert tidy_number("００12　3456 7890 1234 567") == "0012345678901234567"


@pytest.mark.parametrize("code", ["102100099996", "103100000026", "104100000004", "308584000013"])
def test_any_one_wrong_digit_puts_a_cnaps_code_in_doubt(code):
    slips = {code[:n] + digit + code[n + 1 :] for n in range(12) for digit in "0123456789"}

    assert [each for each in slips if not bank_code_is_doubtful(each)] == [code]


@pytest.mark.parametrize(
    ("changes", "code", "field"),
    [
        ({"payee_name": "名" * 61}, "too_long", "payee_name"),
        ({"payee_account": "1" * 33}, "invalid_account", "payee_account"),
        ({"payee_account": "6.2E+18"}, "invalid_account", "payee_account"),
        ({"payee_account": "123\n"}, "invalid_account", "payee_account"),
        ({"payee_bank": " "}, "required", "payee_bank"),
        ({"payee_bank_code": "10210009999"}, "invalid_bank_code", "payee_bank_code"),
        ({"purpose": ""}, "required", "purpose"),
        ({"remark": "言" * 141}, "too_long", "remark"),
        ({"reference": "R" * 36}, "too_long", "reference"),
        ({"priority": 0}, "invalid_priority", "priority"),
        ({"priority": 100}, "invalid_priority", "priority"),
        ({"attachments": ({},) * 11}, "too_many_attachments", "attachments"),
        ({"trade_number": "T1"}, "not_for_this_kind", "trade_number"),
        ({"kind": Kind.T0_SETTLEMENT}, "required", "trade_number"),
        (FEE | {"fee_type": "tips"}, "required", "fee_type"),
        (FEE | {"fee_month": "2026-13"}, "invalid_month", "fee_month"),
        (FEE | {"fee_type": "sales_service"}, "required", "share_class"),
    ],
)
def test_a_wrong_element_is_refused_by_name(changes, code, field):
    with refused(code) as caught:
        replace(CONTENT, **changes).check()
    assert caught.value.field == field


def test_the_digest_binds_the_number_the_revision_the_content_and_the_attachments():
    digests = [
        content_digest("F-1", 1, CONTENT),
        content_digest("F-2", 1, CONTENT),
        content_digest("F-1", 2, CONTENT),
        content_digest("F-1", 1, replace(CONTENT, amount=Decimal("1.01"))),
        content_digest("F-1", 1, replace(CONTENT, attachments=({"sha256": "a"},))),
        content_digest("F-1", 1, replace(CONTENT, attachments=({"sha256": "b"},))),
    ]
    assert len(set(digests)) == len(digests)
