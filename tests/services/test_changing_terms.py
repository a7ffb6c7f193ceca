from dataclasses import replace
from datetime import time
from decimal import Decimal

import pytest

from audit.models import Event
from funds.models import Fund
from funds.rules.presets import PRESETS, Preset
from funds.rules.terms import Cutoff
from funds.rules.terms_limits import amend, check_terms
from funds.rules.vocabulary import Kind, Role
from funds.services import people, terms
from tests.support.access import manager_admin
from tests.support.refusals import refused
from tests.support.world import at, codes

STANDARD = PRESETS[Preset.STANDARD]
EARLIER = replace(STANDARD, same_day_cutoff=Cutoff(time(9)))


def propose(world, actor, wanted=EARLIER, based_on=1):
    return terms.propose(
        actor=actor, fund_code=world.fund.code, based_on=based_on, terms=wanted, reason="Addendum"
    )


def in_force(world):
    return Fund.objects.get(pk=world.fund.pk).terms


@pytest.mark.parametrize("manager_proposes", [True, False])
def test_either_side_proposes_and_only_the_other_approves(world, manager_proposes):
    sides = [(manager_admin(world), manager_admin(world, "second")), (world.admin, world.admin2)]
    (proposer, colleague), (other, _) = sides if manager_proposes else reversed(sides)
    proposal = propose(world, proposer)
    for actor in (proposer, colleague):
        with refused("same_side"):
            terms.approve(actor=actor, proposal_id=proposal.pk)
    assert in_force(world) == STANDARD

    assert terms.approve(actor=other, proposal_id=proposal.pk).number == 2
    assert in_force(world) == EARLIER
    with refused("wrong_state"):
        terms.approve(actor=other, proposal_id=proposal.pk)
    logged = Event.objects.filter(chain=world.fund.audit_key, action__startswith="terms.")
    assert [event.action for event in logged.order_by("id")] == ["terms.proposed", "terms.approved"]


def test_staff_and_other_managers_have_no_say(world):
    with refused("wrong_role"):
        propose(world, world.maker)
    proposal = propose(world, world.admin)
    with refused("wrong_role"):
        terms.approve(actor=world.maker, proposal_id=proposal.pk)
    stranger = world.add_person("stranger", world.other_maker.firm, Role.ADMIN)
    with refused("not_found"):
        terms.approve(actor=stranger, proposal_id=proposal.pk)


def test_an_instruction_in_flight_keeps_the_terms_that_it_was_received_under(world):
    before = world.received()
    terms.approve(actor=manager_admin(world), proposal_id=propose(world, world.admin).pk)
    before, after = world.after_work(before), world.judged()
    assert (before.state, before.cutoff_at) == ("verified", at("15:00"))
    assert (codes(after), after.cutoff_at) == (["past_cutoff"], at("09:00"))


def test_one_proposal_is_open_at_a_time_and_starts_from_the_terms_in_force(world):
    theirs = manager_admin(world)
    with refused("nothing_to_change"):
        propose(world, world.admin, STANDARD)
    first = propose(world, world.admin)
    with refused("already_proposed"):
        propose(world, theirs)
    with refused("not_the_proposer"):
        terms.withdraw(actor=theirs, proposal_id=first.pk)
    terms.withdraw(actor=world.admin2, proposal_id=first.pk)
    terms.decline(actor=theirs, proposal_id=propose(world, world.admin).pk, reason="Too early")
    assert in_force(world) == STANDARD

    terms.approve(actor=theirs, proposal_id=propose(world, world.admin).pk)
    with refused("stale_terms"):
        propose(world, theirs, replace(STANDARD, lead_hours=3))


def test_a_deactivated_administrators_proposal_cannot_be_approved(world):
    theirs = manager_admin(world)
    proposal = propose(world, theirs)
    people.deactivate(actor=world.admin, person_id=theirs.pk, reason="Account misused")
    with refused("proposer_gone"):
        terms.approve(actor=world.admin, proposal_id=proposal.pk)


def test_a_default_that_is_changed_is_a_default_no_longer():
    cmb = PRESETS[Preset.CMB]
    amended = amend(cmb, replace(cmb, retention_years=25, kind_cutoffs={}))
    dropped = set(cmb.portal_defaults) - set(amended.portal_defaults)
    assert dropped == {"retention_years", "kind_cutoffs.futures_margin"}


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"working_hours": ()}, "opening"),
        ({"working_hours": ((time(9), time(13)), (time(12), time(17)))}, "opening"),
        ({"same_day_cutoff": Cutoff(time(17, 1))}, "same_day_cutoff"),
        ({"same_day_cutoff": Cutoff(time(10), 2)}, "same_day_cutoff"),
        ({"kind_cutoffs": {Kind.IPO: Cutoff(time(10), -1)}}, "cutoff_ipo_hours_before"),
        ({"kind_cutoffs": {Kind.CLEARING: Cutoff(time(10))}}, None),
        ({"exchange_funded_by": time(0)}, "exchange_funded_by"),
        ({"exchange_funding_target": time(10, 1)}, "exchange_funding_target"),
        ({"lead_hours": 25}, "lead_hours"),
        ({"retention_years": 14}, "retention_years"),
        ({"management_rate": Decimal("12")}, "management_rate"),
        ({"custody_rate": Decimal("0.00001")}, "custody_rate"),
        ({"licensed_bank_cap": Decimal("NaN")}, "licensed_bank_cap"),
        ({"sales_service_rates": {"AB": Decimal(1)}}, "sales_service_rates"),
        ({"sales_service_rates": {"A": Decimal(-1)}}, "sales_service_rates"),
    ],
)
def test_terms_that_cannot_work_are_refused_by_name(changes, field):
    with refused("invalid_terms") as caught:
        check_terms(replace(STANDARD, **changes))
    assert caught.value.field == field
