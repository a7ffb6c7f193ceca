import random
from collections import Counter
from datetime import date
from decimal import Decimal

import pytest

from banking.rules.merging import BankDay, check_continuous, days_of, merge
from banking.rules.statements import Entry, Statement
from common.refusals import Refusal
from tests.support.refusals import refused

DAY = date(2026, 11, 16)


def day(opening, *amounts, when=DAY, whole=False, account=""):
    lines = (Entry(date=when, amount=Decimal(a), counterparty_account=account) for a in amounts)
    return BankDay(when, Decimal(opening), tuple(lines), whole)


def amounts(merged):
    return [line.amount for line in merged.lines]


@pytest.mark.parametrize(
    ("known", "new", "expected"),
    [
        (day(100, 5, 5), day(100, 5, 5), [5, 5]),
        (day(100, 5), day(100, 5, 5), [5, 5]),
        (day(100, 5), day(105, 5), [5, 5]),
        (day(105, 5), day(100, 5), [5, 5]),
        (day(100, 5, -7, 9), day(100, 9, 5, -7), [5, -7, 9]),
        (day(100, 5, -7, 9), day(105, -7), [5, -7, 9]),
        (day(105, -7), day(100, 5, -7, 9), [5, -7, 9]),
        (day(100, 5, -5), day(100, 5, -5), [5, -5]),
        (day(100), day(100, 5), [5]),
    ],
)
def test_a_line_counts_once_and_its_twin_counts_too(known, new, expected):
    merged, _earlier = merge(known, new)

    assert (merged.opening, amounts(merged)) == (100, expected)


@pytest.mark.parametrize(
    ("known", "new"),
    [
        (day(100, 5, 7), day(100, 6, 6)),
        (day(100, 5), day(101, 5)),
        (day(100, 5, -3, -2), day(100, 5, -2)),
        (day(100, 5, whole=True), day(100, 5, 7, -7)),
        (day(100, 7, -7), day(100, whole=True)),
        (day(100, -5, account="111"), day(100, -5, account="222")),
    ],
)
def test_statements_that_disagree_are_not_merged(known, new):
    with refused("statement_conflict"):
        merge(known, new)


def test_a_masked_or_missing_account_agrees_with_any():
    for told in ("", "11***11"):
        merged, _earlier = merge(day(100, -5, account="1122211"), day(100, -5, account=told))
        assert amounts(merged) == [-5]


def test_any_overlapping_parts_of_a_day_make_up_the_day():
    dice = random.Random(4)
    for _ in range(300):
        whole = day(100, *dice.choices([1, 1, 2, 30], k=dice.randint(1, 12)))
        low = high = dice.randint(0, len(whole.lines))
        known = BankDay(DAY, whole.balances[low])
        while (low, high) != (0, len(whole.lines)):
            start = dice.randint(0, high)
            end = dice.randint(max(start, low), len(whole.lines))
            known, _earlier = merge(
                known, BankDay(DAY, whole.balances[start], whole.lines[start:end])
            )
            low, high = min(low, start), max(high, end)
        assert known == whole


@pytest.mark.parametrize(
    ("known", "new"),
    [
        (day(1000, 500, -200, 200), day(1500, -200)),
        (day(1500, -200), day(1000, 500, -200, 200)),
        (day(100, 5, -5), day(100, 5)),
        (day(100, 5), day(105, -5)),
        (day(100, *[5, -5] * 150, 5), day(105, -5)),
    ],
)
def test_a_part_that_may_repeat_lines_or_add_to_them_is_refused(known, new):
    with refused("statement_ambiguous"):
        merge(known, new)


def test_a_whole_day_or_a_counterparty_settles_where_a_part_belongs():
    merged, _earlier = merge(day(1000, 500, -200, 200, whole=True), day(1500, -200))
    assert amounts(merged) == [500, -200, 200]
    merged, _earlier = merge(day(1000, 500, -200, 200, account="1"), day(1500, -200, account="2"))
    assert amounts(merged) == [500, -200, 200, -200]


def test_parts_of_a_day_with_debits_make_up_the_day_or_are_refused():
    dice, outcomes = random.Random(4), Counter()
    for _ in range(3000):
        whole = day(100, *dice.choices([1, -1, 2, -2, 30, -7], k=dice.randint(1, 12)))
        low, high = sorted(dice.choices(range(len(whole.lines) + 1), k=2))
        start = dice.randint(0, high)
        end = dice.randint(max(start, low), len(whole.lines))
        known, new, both = (
            BankDay(DAY, whole.balances[first], whole.lines[first:last])
            for first, last in [(low, high), (start, end), (min(low, start), max(high, end))]
        )
        is_extension = known.opening == new.opening and len(new.lines) >= len(known.lines)
        if is_extension and start != low:
            continue  # nothing tells this from a later export of the same day
        try:
            merged, _earlier = merge(known, new)
        except Refusal:
            assert not is_extension
            outcomes["refused"] += 1
        else:
            assert merged.opening == both.opening
            assert sorted(amounts(merged)) == sorted(amounts(both))
            outcomes["merged"] += 1
    assert outcomes["merged"] > 10 * outcomes["refused"] > 0


def test_a_gap_in_the_balances_is_named_with_its_size():
    with refused("statement_gap") as caught:
        check_continuous([day(130, when=date(2026, 11, 18)), day(100, 5)])

    assert caught.value.figures["amount"] == "25.00"


def test_an_opening_balance_may_be_dated_by_a_close_of_long_ago():
    for opened, covered in [(DAY, 1), (date(2026, 11, 13), 3), (date(2020, 1, 1), 400)]:
        one = Decimal(1)
        statement = Statement(
            account="1",
            currency="CNY",
            opening=one,
            closing=one,
            opening_date=opened,
            closing_date=DAY,
        )
        assert len(days_of(statement, today=DAY)) == covered
