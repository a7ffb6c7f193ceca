from dataclasses import replace
from decimal import Decimal
from uuid import uuid4

import pytest

from authorizations.rules import content
from authorizations.rules.authority import Authority, Payment, Signed, Signer, SigningRole, Tier
from authorizations.rules.changes import Changes, Version
from funds.rules.vocabulary import SIGNED_KINDS, Kind
from tests.support.refusals import refused

MAKER, CHECKER, APPROVER = SigningRole
TIERS = [Tier(Decimal(1000), 1, 1, 0), Tier(None, 1, 1, 1)]


def signer(user_id, *roles, **changes):
    return replace(Signer(user_id, f"P{user_id}", roles, SIGNED_KINDS, None), **changes)


THREE = [signer(1, MAKER), signer(2, CHECKER), signer(3, APPROVER)]


def authority(signers=THREE, tiers=TIERS):
    return Authority(uuid4(), "SQ0001", {each.user_id: each for each in signers}, tiers)


def payment(amount="1000.00", kind=Kind.INVESTMENT):
    return Payment(kind, Decimal(amount))


def signed(*places):
    return [Signed(user_id, f"P{user_id}", role) for user_id, role in places]


BOTH = signed((1, MAKER), (2, CHECKER))


def test_a_tier_includes_its_ceiling_and_not_a_fen_more():
    assert authority().fault(payment("1000.00"), BOTH) is None
    fault = authority().fault(payment("1000.01"), BOTH)
    assert (fault.ground.key, fault.figures["role"]) == ("no_authority/too_few", ["approver"])


def test_nobody_may_sign_above_the_last_ceiling():
    fault = authority(tiers=TIERS[:1]).fault(payment("1000.01"), BOTH)
    assert fault.ground.key == "no_authority/no_tier"


@pytest.mark.parametrize(
    ("checker", "ground"),
    [
        (signer(9, CHECKER), "not_named"),
        (signer(2, CHECKER, suspended=True), "suspended"),
        (signer(2, CHECKER, kinds=(Kind.FEE,)), "kind"),
        (signer(2, CHECKER, limit=Decimal("999.99")), "limit"),
        (signer(2, APPROVER), "role"),
    ],
)
def test_a_signature_that_the_notice_does_not_allow_fills_nothing(checker, ground):
    fault = authority([THREE[0], checker]).fault(payment(), BOTH)
    assert (fault.ground.key, fault.figures["person"]) == (f"no_authority/{ground}", "P2")


def test_a_personal_limit_includes_its_own_amount():
    limited = authority([THREE[0], signer(2, CHECKER, limit=Decimal(500))])
    assert limited.fault(payment("500.00"), BOTH) is None
    assert limited.fault(payment("500.01"), BOTH).figures["excess_amount"] == "0.01"


def test_someone_with_two_roles_fills_one_place():
    two_roles = authority([THREE[0], signer(2, CHECKER, APPROVER)])
    twice = BOTH + signed((2, APPROVER))
    assert len(two_roles.open_places(payment("5000"), twice)) == 1
    with refused("already_signed"):
        two_roles.place_for(2, "P2", payment("5000"), BOTH)


def test_someone_with_two_roles_takes_the_place_that_nobody_else_could():
    notice = authority([THREE[0], THREE[1], signer(3, CHECKER, APPROVER)])
    assert notice.place_for(3, "P3", payment("5000"), BOTH[:1]) is APPROVER


def test_a_tier_may_ask_for_two_people_of_one_role():
    notice = authority([*THREE, signer(4, CHECKER)], [Tier(None, 1, 2, 0)])
    assert notice.open_places(payment(), BOTH) == [CHECKER]
    assert notice.fault(payment(), BOTH + signed((4, CHECKER))) is None


@pytest.mark.parametrize(
    ("tiers", "ground"),
    [
        ([], "invalid_tiers"),
        ([Tier(Decimal(n), 1, 1, 0) for n in range(1, 8)], "invalid_tiers"),
        (TIERS[::-1], "invalid_tiers/order"),
        ([TIERS[0], TIERS[0]], "invalid_tiers/order"),
        ([Tier(None, 1, 0, 0)], "invalid_tiers/places"),
        ([Tier(None, 0, 1, 1)], "invalid_tiers/places"),
        ([Tier(None, 1, 4, 0)], "invalid_tiers/places"),
        ([Tier(None, 1, 2, 0)], "invalid_tiers/unfillable"),
    ],
)
def test_tiers_rise_and_each_needs_a_maker_and_somebody_else(tiers, ground):
    with refused("invalid_tiers") as caught:
        content.check_tiers(tiers, THREE)
    assert caught.value.ground.key == ground


@pytest.mark.parametrize(
    "signers",
    [
        [signer(1, MAKER), signer(2, CHECKER, APPROVER)],
        [*THREE[:2], signer(3, APPROVER, limit=Decimal(1000))],
    ],
)
def test_a_tier_must_be_within_reach_of_enough_different_people(signers):
    with refused("invalid_tiers") as caught:
        content.check_tiers(TIERS, signers)
    assert caught.value.figures == {"tier": 2}


@pytest.mark.parametrize(
    "signers",
    [THREE[:1], [THREE[0]] * 2, [THREE[0], signer(2)], [THREE[0], signer(2, MAKER, kinds=())]],
)
def test_a_notice_names_two_people_or_more_once_each_and_with_powers(signers):
    with refused("invalid_signatories"):
        content.check_signers(signers)


@pytest.mark.parametrize("phones", [[], ["ask Li"], ["1----"], ["55550100"] * 11])
def test_a_notice_needs_a_number_that_can_be_called(phones):
    with refused("invalid_phone"):
        content.check_contacts(phones, [])


def version(signers=THREE, **changes):
    usual = Version(
        signers={each.user_id: each for each in signers},
        specimens={each.user_id: "same" for each in signers},
        tiers=TIERS,
        seal="seal",
        phones=["11111", "22222"],
        emails=[],
        ends_at=None,
    )
    return replace(usual, **changes)


def test_the_same_content_in_another_order_is_no_change():
    assert not Changes(version(), version(THREE[::-1], phones=["22222", "11111"]))


def test_a_comparison_names_who_came_who_left_and_whose_powers_changed():
    after = [signer(1, MAKER), signer(2, CHECKER, limit=Decimal(5)), signer(4, APPROVER)]
    changes = Changes(version(), version(after)).signers
    assert [(each.name, bool(each.before), bool(each.after)) for each in changes] == [
        ("P2", True, True),
        ("P3", True, False),
        ("P4", False, True),
    ]


def test_a_new_specimen_or_a_lifted_suspension_alone_is_a_change():
    before = version([replace(THREE[0], suspended=True), *THREE[1:]])
    after = version(specimens={1: "same", 2: "other", 3: "same"})
    assert [
        (each.lifts_suspension, each.new_specimen, each.alters_powers)
        for each in Changes(before, after).signers
    ] == [(True, False, False), (False, True, False)]
