import pytest
from django.db import DatabaseError, transaction

from audit.models import Event
from audit.services import verify_chain
from authorizations import queries
from authorizations.models import Notice
from authorizations.services import confirming, preparing
from authorizations.services.specimens import open_file
from authorizations.services.suspending import suspend
from funds.rules.vocabulary import Role
from tests.support.notices import (
    call_back,
    called_back,
    confirm,
    in_force,
    prepared,
    sent,
    two_signatories,
)
from tests.support.refusals import refused
from tests.support.world import at, codes, png


def sees(user, notice):
    return queries.visible_notices(user).filter(pk=notice.pk).exists()


def test_four_different_people_take_the_four_steps_in_order(world):
    notice = prepared(world)
    with refused("same_person"):
        preparing.send(actor=world.maker, notice_id=notice.pk)
    with refused("not_found"):
        call_back(world, notice)
    preparing.send(actor=world.checker, notice_id=notice.pk)
    with refused("wrong_state"):
        confirm(world, notice)
    call_back(world, notice)
    with refused("same_person"):
        confirming.confirm(actor=world.operator, notice_id=notice.pk, waiver="Urgent")
    for outsider in (world.approver, world.admin, world.auditor):
        with refused("wrong_role"):
            confirming.confirm(actor=outsider, notice_id=notice.pk, waiver="Urgent")

    confirm(world, notice, "Urgent")

    with refused("wrong_state"):
        preparing.withdraw(actor=world.maker, notice_id=notice.pk, reason="Too late")
    assert [event.is_refusal for event in queries.trail(notice, [world.fund])].count(True) == 4


def test_only_the_funds_own_manager_prepares_and_names_only_its_own_staff(world):
    content = world.notice_content()
    for actor, code in [
        (world.operator, "wrong_role"),
        (world.admin, "wrong_role"),
        (world.other_maker, "not_found"),
    ]:
        with refused(code):
            preparing.prepare(actor=actor, content=content)
    for stranger in (world.other_maker, world.add_person("boss", world.manager, Role.ADMIN)):
        with refused("invalid_signatories"):
            prepared(world, signatories=[*content.signatories, world.appoint(stranger, "maker")])


def test_a_delegate_and_a_power_of_attorney_go_together(world):
    with refused("power_of_attorney_required"):
        prepared(world, delegate="王示例")
    with refused("required"):
        prepared(world, power_of_attorney=world.file())

    assert prepared(world, delegate="王示例", power_of_attorney=world.file()).state == "prepared"


def test_a_repeated_request_gets_the_first_notice_even_after_its_stated_time(world):
    fund = world.add_fund("minsheng", notice=False, cash="0")
    request = {"actor": world.maker, "content": world.notice_content(fund), "request_key": "k"}
    first = preparing.prepare(**request)
    world.move_to("10:00")

    assert preparing.prepare(**request) == first
    with refused("idempotency_conflict"):
        preparing.prepare(**request | {"content": world.notice_content(fund)})


def test_a_revision_withdraws_an_unsent_notice_but_not_a_sent_one(world):
    unsent, gone = prepared(world), sent(world)
    content = world.notice_content(phones=["021-55550199"])

    preparing.prepare(actor=world.checker, content=content, revises=unsent.pk)
    with refused("wrong_state"):
        preparing.prepare(actor=world.maker, content=content, revises=gone.pk)

    states = Notice.objects.order_by("number").values_list("state", flat=True)
    assert list(states) == ["confirmed", "withdrawn", "sent", "prepared"]


def test_the_database_keeps_a_confirmed_notice_as_it_is(world):
    notice = in_force(world.fund)
    row = Notice.objects.filter(pk=notice.pk)
    for edit in (
        lambda: row.update(phones=["021-55550199"]),
        lambda: row.update(state="withdrawn"),
        lambda: notice.signatories.update(limit=1),
        lambda: notice.mandates.update(effective_at=at("08:00")),
    ):
        with pytest.raises(DatabaseError), transaction.atomic():
            edit()


@pytest.mark.parametrize("side", ["approver", "operator"])
def test_either_side_suspends_at_once_for_every_fund_and_unpaid_work_is_held(world, side):
    instruction, second_fund = world.judged(), world.add_fund(cash="0")
    world.move_to("10:00")

    suspend(actor=getattr(world, side), username="checker", reason="Seal lost")

    assert codes(world.after_work(instruction)) == ["authority_changed"]
    authorities = queries.Authorities([second_fund])
    assert [
        authorities.at(second_fund.pk, at(moment)).signers[world.checker.pk].suspended
        for moment in ("09:59:59", "10:00:00")
    ] == [False, True]


def test_only_a_notice_prepared_after_a_suspension_lifts_it(world):
    def is_suspended():
        standings = queries.standings(in_force(world.fund), at("23:00"))
        return [each.signatory.name for each in standings if each.suspension] == ["Approver"]

    earlier = called_back(world)
    world.move_to("10:00")
    suspension = suspend(actor=world.operator, username="approver", reason="Seal lost")
    world.move_to("10:30")
    confirm(world, earlier, "Urgent")
    assert is_suspended()
    later = called_back(world)
    assert list(queries.suspensions_lifted_by(later)) == [suspension]

    confirm(world, later, "Urgent")

    assert not is_suspended()
    assert not queries.suspensions_lifted_by(prepared(world))


def test_a_suspension_needs_a_reason_a_signatory_and_someone_who_may_see_notices(world):
    clerk = world.add_person("clerk", world.fund.manager)
    suspend(actor=world.maker, username="approver", reason="Left")
    world.move_to("10:00")
    preparing.withdraw(actor=world.maker, notice_id=prepared(world).pk, reason="By mistake")

    for actor, username, reason, code in [
        (world.maker, "checker", " ", "required"),
        (world.maker, "approver", "Again", "wrong_state"),
        (world.maker, "clerk", "Never named", "wrong_state"),
        (world.auditor, "checker", "Why not", "wrong_role"),
        (world.admin, "checker", "Why not", "not_found"),
        (world.other_maker, "checker", "Why not", "not_found"),
        (world.approver, "checker", "In return", "not_found"),
        (clerk, "checker", "Why not", "not_found"),
    ]:
        with refused(code):
            suspend(actor=actor, username=username, reason=reason)


def test_a_notice_is_seen_only_by_signatories_their_administrators_operators_and_auditors(world):
    notice = in_force(world.fund)
    allowed = [world.maker, world.operator, world.auditor]
    allowed.append(world.add_person("boss", world.manager, Role.ADMIN))
    barred = [world.admin, world.other_maker, world.add_person("clerk", world.manager)]
    barred.append(world.add_person("unassigned", world.custodian, Role.AUDITOR))

    assert [user for user in allowed + barred if sees(user, notice)] == allowed
    for user in barred:
        with refused("not_found"):
            open_file(actor=user, notice_id=notice.pk, file_id=notice.seal_id)


def test_someone_removed_or_suspended_loses_sight_of_notices(world):
    pending = prepared(world)
    declined = confirming.decline(actor=world.operator, notice_id=sent(world).pk, reason="Blurred")
    world.move_to("10:00")
    change = world.give_notice(**two_signatories(world))
    suspend(actor=world.operator, username="checker", reason="Seal lost")

    assert not sees(world.approver, change)
    assert not sees(world.approver, declined)
    assert not sees(world.checker, change)
    assert not sees(world.checker, pending)


def test_before_a_first_notice_starts_its_people_can_follow_it(world):
    fund = world.add_fund(notice=False, cash="0")
    declined = sent(world, fund)
    confirming.decline(actor=world.operator, notice_id=declined.pk, reason="Blurred")
    assert sees(world.maker, declined)

    assert sees(world.approver, world.give_notice(fund, stated_at=at("2026-11-18 09:00")))


def test_every_viewing_is_logged_in_the_chain_of_every_fund(world):
    funds = [world.add_fund(notice=False, cash="0") for _ in range(2)]
    seal = world.file("seal.png", png("red"))
    notice = world.give_notice(*funds, seal=seal)

    for _viewing in range(2):
        assert open_file(actor=world.operator, notice_id=notice.pk, file_id=seal.pk) == seal
    with refused("not_found"):
        open_file(actor=world.operator, notice_id=notice.pk, file_id=world.file().pk)

    for fund in funds:
        events = Event.objects.filter(chain=fund.audit_key, action="notice.specimen_viewed")
        assert [(e.actor, e.details) for e in events] == [
            ("operator", ["Reserved seal · seal.png"])
        ] * 2
        assert verify_chain(actor=None, chain_key=fund.audit_key).broken_sequence is None


def test_the_trail_of_a_notice_for_several_funds_lists_each_step_once(world):
    funds = [world.add_fund(preset, cash="0") for preset in ("citic", "standard")]
    notice = world.give_notice(*funds)

    actions = [event.action.removeprefix("notice.") for event in queries.trail(notice, funds)]

    assert actions == ["prepared", "sent", "called_back", "period_waived", "confirmed"]
