from collections import Counter
from functools import partial

import pytest

from audit.models import Event
from authorizations.models import Mandate
from authorizations.services import confirming, preparing, standing
from funds.rules.vocabulary import Kind, Role
from instructions.models import Instruction
from tests.support import notices
from tests.support.races import race, refusal_codes
from tests.support.standing import grant_standing_authority, raised


@pytest.fixture
def world(committed_world):
    assert committed_world.fund  # made before any thread asks for it
    return committed_world


def steps_on(notice):
    return Counter(Event.objects.filter(subject=notice.audit_key).values_list("action", flat=True))


def test_two_confirmations_at_once_start_a_notice_once(world):
    third = world.add_person("third", world.custodian, Role.OPERATOR)
    notice = notices.called_back(world)
    confirm = partial(confirming.confirm, notice_id=notice.pk, waiver="Urgent")

    results = race(partial(confirm, actor=world.reviewer), partial(confirm, actor=third))

    assert refusal_codes(results) == ["wrong_state"]
    assert Mandate.objects.filter(notice=notice).count() == 1
    assert steps_on(notice)["notice.confirmed"] == 1


def test_a_notice_is_confirmed_or_withdrawn_but_never_both(world):
    for _round in range(3):
        notice = notices.called_back(world)

        results = race(
            partial(notices.confirm, world, notice, waiver="Urgent"),
            partial(preparing.withdraw, actor=world.maker, notice_id=notice.pk, reason="Mistake"),
        )

        notice.refresh_from_db()
        assert refusal_codes(results) == ["wrong_state"]
        assert (notices.in_force(world.fund) == notice) == (notice.state == "confirmed")
        logged = steps_on(notice)
        assert logged["notice.confirmed"] + logged["notice.withdrawn"] == 1
        assert logged[f"notice.{notice.state}"] == 1


def test_payments_raised_together_share_the_monthly_limit_and_none_outlives_the_authority(world):
    authority = grant_standing_authority(
        world, kinds=[Kind.REDEMPTION], limit="80.00", monthly_limit="100.00"
    )

    both = race(partial(raised, world, "80.00"), partial(raised, world, "70.00"))
    assert sorted(each.state for each in both) == ["draft", "received"]

    end = partial(standing.end, actor=world.maker, authority_id=authority.pk, reason="Stop")
    assert refusal_codes(race(end, partial(raised, world, "10.00"))) == []
    world.work()
    assert set(Instruction.objects.values_list("state", flat=True)) == {"draft", "held"}
