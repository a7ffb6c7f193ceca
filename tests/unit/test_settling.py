from dataclasses import replace
from decimal import Decimal
from itertools import product

from banking.rules.answers import Outcome, Status
from banking.rules.settling import Effect, Oddity, Standing, judge

FRESH = Standing(amount=Decimal("100.00"))
SETTLED = replace(FRESH, outcome=Outcome.SETTLED, bank_reference="B1")


def test_in_any_order_of_answers_money_moves_at_most_once_and_only_on_a_final_one():
    for codes in product(["PDNG", "ACCP", "ACSC", "RJCT", "XXXX"], repeat=4):
        standing, moves = FRESH, []
        for code in codes:
            verdict = judge(status := Status(code=code), standing)
            if isinstance(verdict, Oddity):
                standing = replace(standing, oddities=standing.oddities | {verdict})
            elif verdict is not Effect.NOTHING_NEW:
                standing = replace(standing, outcome=status.outcome)
                moves += [] if verdict is Effect.NOTED else [code]
        first = next((code for code in codes if code not in ("PDNG", "ACCP")), "XXXX")
        assert moves == ([] if first == "XXXX" else [first]), codes


def test_settled_again_under_another_reference_may_be_a_second_payment():
    assert judge(Status(code="ACSC", bank_reference="B2"), SETTLED) is Oddity.CONTRADICTS
    for reference in ("B1", ""):
        assert judge(Status(code="ACSC", bank_reference=reference), SETTLED) is Effect.NOTHING_NEW


def test_the_amount_must_be_the_same_number_of_yuan():
    def verdict(amount, currency):
        return judge(Status(code="ACSC", amount=Decimal(amount), currency=currency), FRESH)

    assert verdict("100", "CNY") is Effect.SETTLES
    assert verdict("100.001", "CNY") is verdict("100.00", "USD") is Oddity.AMOUNT_DIFFERS
