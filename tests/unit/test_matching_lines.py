from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from uuid import uuid4

import pytest

from banking.rules.matching import Booking, Line, reconcile

DAY = date(2026, 11, 16)
_ids = count(1)


def line(amount, **details):
    return Line(**{"id": next(_ids), "date": DAY, "amount": Decimal(amount), **details})


def entry(amount, **details):
    usual = {"id": next(_ids), "source": uuid4(), "date": DAY, "amount": Decimal(amount)}
    return Booking(**usual | details)


def payment(amount, number, **details):
    return entry(amount, number=number, counterparty_account="622", payment_date=DAY, **details)


def outcomes(lines, bookings, **given):
    """For each line: the ground of its match, or else its proposal, or else its problem."""
    numbers = {each.number: each.source for each in bookings if each.number}
    result = reconcile(lines, bookings, numbers=numbers, **given)
    found = {pk: each.proposal or each.problem for pk, each in result.findings.items()}
    found |= {each.line.id: each.basis for each in result.pairings}
    return [found[each.id] for each in lines]


def test_a_payment_is_found_by_number_by_reference_or_by_its_particulars():
    books = [payment(-5, "A"), payment(-5, "B", reference="R"), payment(-5, "C")]
    lines = [line(-5, counterparty_account="622"), line(-5, reference="R"), line(-5, number="A")]

    assert outcomes(lines, books) == ["particulars", "reference", "number"]


def test_particulars_that_fit_two_match_neither():
    debits = [line(-5, counterparty_account="622") for _ in range(2)]
    payments = [payment(-5, "A"), payment(-5, "B")]

    assert outcomes(debits[:1], payments) == ["not_in_books"]
    assert outcomes(debits, payments[:1]) == ["not_in_books"] * 2
    assert outcomes(debits[:1], [payments[0], payment(-5, "C", id=None)]) == ["not_in_books"]
    assert outcomes([line(-5)], payments[:1]) == ["not_in_books"]


def test_a_second_debit_for_one_instruction_does_not_take_another_ones_entry():
    twice = [line(-5, number="A", counterparty_account="622") for _ in range(2)]

    assert outcomes(twice, [payment(-5, "A"), payment(-5, "B")]) == ["number", "not_in_books"]


def test_payments_debited_as_one_sum_are_matched_together():
    batch = line(-12, parts=[("A", Decimal(-5)), ("B", Decimal(-7))])

    assert outcomes([batch], [payment(-5, "A"), payment(-7, "B")]) == ["number"]
    assert outcomes([batch], [payment(-5, "A"), payment(-7, "B", id=None)]) == ["still_paying"]
    assert outcomes([batch], [payment(-5, "A")]) == ["not_in_books"]
    answered = [payment(-5, "A", reference="R"), payment(-7, "B", reference="R")]
    bare = [line(-12, reference="R") for _ in range(2)]
    assert outcomes(bare, answered) == ["reference", "not_in_books"]


def test_a_charge_that_quotes_its_payment_is_no_difference_in_amount():
    lines = [line(-6, number="A"), line(-1, number="A", description="汇划手续费")]

    assert outcomes(lines, [payment(-5, "A")]) == ["amounts_differ", "charge"]


@pytest.mark.parametrize(
    ("amount", "details", "outcome"),
    [
        (-25, {"description": "账户管理费"}, "charge"),
        (-25, {"description": "BANK CHARGES"}, "charge"),
        (-25, {"description": "手续费", "counterparty_name": "结算手续费收入"}, "charge"),
        (-25, {}, "not_in_books"),
        (-25, {"description": "销售服务费"}, "not_in_books"),
        (-25, {"description": "赎回手续费", "counterparty_account": "622"}, "not_in_books"),
        (-5_000_000, {"description": "手续费"}, "not_in_books"),
        (25, {"description": "结息"}, "receipt"),
        (25, {"description": "退汇"}, "not_in_books"),
        (25, {"reversal": True}, "not_in_books"),
    ],
)
def test_only_plain_money_in_and_plain_charges_are_proposed(amount, details, outcome):
    assert outcomes([line(amount, **details)], []) == [outcome]


def test_money_that_may_already_be_in_the_books_is_not_proposed():
    assert outcomes([line(5)], [entry(5, date=DAY + timedelta(days=1))]) == ["particulars"]
    assert outcomes([line(5)], [entry(5, date=DAY - timedelta(days=1))]) == ["not_in_books"]
    assert outcomes([line(5)], [], in_hand=[Decimal(5)]) == ["not_in_books"]
    paid = [payment(5, number, id=None) for number in "AB"]
    assert outcomes([line(5, counterparty_account="622")], paid[:1]) == ["return_not_booked"]
    assert outcomes([line(5, counterparty_account="622")], paid) == ["not_in_books"]
