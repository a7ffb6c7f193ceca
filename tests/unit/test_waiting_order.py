from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from uuid import UUID

from hypothesis import given, settings
from hypothesis import strategies as st

from funds.rules.timing import Deadlines
from ledger.rules import Claim, Fits, Lane, Place, TopUp, Waits, allocate
from tests.support.world import at

OPENING, CUTOFF = at("09:00"), at("15:00")
thoroughly = settings(derandomize=True, max_examples=150, deadline=None, database=None)


def claim(n, amount, priority=None, lane=Lane.ORDINARY, ready_at=OPENING, **more):
    return Claim(
        key=UUID(int=n),
        amount=Decimal(amount),
        place=Place(lane, priority, ready_at, f"N{n}"),
        deadlines=Deadlines(CUTOFF, CUTOFF),
        ready_at=ready_at,
        **more,
    )


def answers(available, *claims, top_ups=()):
    found = allocate(Decimal(available), claims, top_ups)
    return [found[each.key] for each in claims]


FUNDED = Fits(cured_at=None, reserves=True)
hours = st.integers(0, 8).map(lambda n: OPENING + timedelta(hours=n))
money = st.integers(1, 100).map(Decimal)
top_ups = st.lists(st.builds(TopUp, hours, money), max_size=4)
claims = st.lists(
    st.fixed_dictionaries(
        {
            "amount": money,
            "priority": st.none() | st.integers(1, 3),
            "lane": st.sampled_from([*Lane, Lane.ORDINARY, Lane.ORDINARY]),
            "ready_at": hours,
            "reserves": st.sampled_from([True, True, False]),
            "needs_keeping": st.booleans(),
            "kept_at": st.none() | hours,
        }
    ),
    max_size=7,
).map(lambda rows: [claim(n, **row) for n, row in enumerate(rows)])


def reserved(claims, found):
    fitting = [each for each in claims if isinstance(found.get(each.key), Fits)]
    return sum(each.amount for each in fitting if found[each.key].reserves)


def test_a_stated_priority_comes_before_an_earlier_receipt():
    early = replace(claim(1, 80), place=Place(Lane.ORDINARY, None, at("08:00"), "N1"))
    assert answers(100, early, claim(2, 80, priority=9)) == [Waits(60, None), FUNDED]


def test_one_that_does_not_fit_blocks_only_those_given_a_lower_priority():
    found = answers(100, claim(1, 150, 1), claim(2, 10, 1), claim(3, 10, 2), claim(4, 10))
    assert found == [Waits(50, None), FUNDED, Waits(0, "N1"), FUNDED]


def test_a_waiting_clearing_settlement_blocks_everything():
    found = answers(100, claim(1, 10, 1), claim(2, 150, lane=Lane.FIRST))
    assert found == [Waits(0, "N2"), Waits(50, None)]


def test_under_the_ipo_term_any_waiting_payment_blocks_an_ipo():
    found = answers(100, claim(1, 10, 1, Lane.LAST), claim(2, 150))
    assert found == [Waits(0, "N2"), Waits(50, None)]


def test_a_cure_after_the_cutoff_reserves_nothing():
    found = answers(100, claim(1, 80), top_ups=[TopUp(at("15:00:01"), Decimal(50))])
    assert found == [Fits(at("15:00:01"), reserves=False)]


@thoroughly
@given(money, claims, top_ups)
def test_no_more_is_reserved_than_there_is_whatever_order_claims_are_listed_in(
    opening, claims, top_ups
):
    available = opening + sum(each.amount for each in top_ups)
    found = allocate(available, claims, top_ups)

    assert set(found) == {each.key for each in claims}
    assert reserved(claims, found) <= available
    assert allocate(available, claims[::-1], top_ups[::-1]) == found


@thoroughly
@given(money, claims)
def test_a_claim_is_funded_exactly_when_it_fits_and_none_before_it_blocks_it(available, claims):
    claims = [replace(each, ready_at=OPENING, kept_at=None) for each in claims]
    found, waiting = allocate(available, claims, []), []
    for each in sorted(claims, key=lambda each: each.place.order):
        blocked = any(other.place.blocks(each.place) for other in waiting)
        fits = each.amount <= available and not blocked
        assert isinstance(found[each.key], Fits) == fits
        if not fits:
            waiting.append(each)
        elif each.reserves:
            available -= each.amount


@thoroughly
@given(money, claims, top_ups)
def test_a_late_worker_answers_as_a_prompt_one_would_have(opening, claims, top_ups):
    prompt, moments = {}, {each.at for each in top_ups}
    moments |= {moment for each in claims for moment in (each.ready_at, each.kept_at) if moment}
    for now in sorted(moments):
        asking = [
            replace(
                each,
                ready_at=now,
                was_short=each.key in prompt,
                kept_at=now if each.kept_at and each.kept_at <= now else None,
            )
            for each in claims
            if each.ready_at <= now and not isinstance(prompt.get(each.key), Fits)
        ]
        arrived = sum(each.amount for each in top_ups if each.at <= now)
        prompt |= allocate(opening + arrived - reserved(claims, prompt), asking, [])

    assert allocate(opening + sum(each.amount for each in top_ups), claims, top_ups) == prompt
