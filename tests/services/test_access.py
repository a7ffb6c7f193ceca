import re
from datetime import timedelta

import pytest
from django.db import DatabaseError, transaction
from django.forms.models import model_to_dict

from audit.models import Event
from common import clock
from funds import actions, queries
from funds.models import AccessRequest, Invitation, User
from funds.rules.vocabulary import Role, Scope
from funds.services import access, console, credentials, invitations, people, tokens
from funds.services.setup import Person
from instructions.services import paying, signing
from instructions.services.steps import only
from tests.support.access import PASSWORD, approve, both_parts, key_in, manager_admin, propose
from tests.support.demo import ROOT
from tests.support.refusals import refused
from tests.support.world import seen


def token_of(world, user):
    code = world.next_code(user)
    return tokens.create_token(actor=user, name="Feed", scopes=[Scope.READ], days=1, code=code)


def change(propose, world, person, **more):
    return propose(actor=world.admin, person_id=person.pk, reason="Asked for", **more)


def test_a_person_exists_only_once_a_second_administrator_approves(world):
    request = propose(world)
    with refused("same_person"):
        access.approve(actor=world.admin, request_id=request.pk)
    assert not User.objects.filter(username="newcomer").exists()

    approve(world, request)
    person = User.objects.get(username="newcomer")
    assert (person.firm, person.role) == (world.manager, Role.STAFF)
    assert not person.has_usable_password()
    with refused("wrong_state"):
        approve(world, request)


def test_the_database_too_refuses_a_self_approval_and_an_edited_request(world):
    rows = AccessRequest.objects.filter(pk=propose(world).pk)
    for edit in ({"outcome": "approved", "decided_by": world.admin}, {"role": "admin"}):
        with pytest.raises(DatabaseError), transaction.atomic():
            rows.update(**edit)


def test_only_sample_data_adds_access_without_a_second_administrator():
    calls = re.compile(r"""(?<!["\w])(add_person|assign_auditor)\b""")
    sources = [path for init in ROOT.glob("*/__init__.py") for path in init.parent.rglob("*.py")]
    users = {str(path.relative_to(ROOT)) for path in sources if calls.search(path.read_text())}
    others = {path for path in users if not path.startswith(("tests/", "portal/demo/"))}
    assert others == {"funds/services/setup.py"}


@pytest.mark.parametrize("who", ["maker", "operator", "auditor"])
def test_only_administrators_propose_approve_or_deactivate(world, who):
    actor, request = getattr(world, who), propose(world)
    with refused("wrong_role"):
        propose(world, "another", by=actor)
    with refused("wrong_role"):
        access.approve(actor=actor, request_id=request.pk)
    with refused("wrong_role"):
        people.deactivate(actor=actor, person_id=world.checker.pk, reason="Left")
    assert Event.objects.filter(actor=who, action="attempt.refused").count() == 3


def test_the_person_concerned_neither_proposes_nor_decides(world):
    with refused("own_account"):
        change(access.propose_role, world, world.admin, role=Role.OPERATOR)
    with refused("own_account"):
        change(people.deactivate, world, world.admin)
    request = change(access.propose_role, world, world.admin2, role=Role.OPERATOR)
    with refused("own_account"):
        approve(world, request)
    with refused("own_account"):
        access.decline(actor=world.admin2, request_id=request.pk, reason="No")


def test_a_managers_administrators_look_after_their_own_firm_only(world):
    first, second = manager_admin(world), manager_admin(world, "their_second")
    access.approve(actor=second, request_id=propose(world, by=first).pk)
    for outsider in (world.operator, world.other_maker):
        with refused("not_found"):
            propose(world, "outsider", firm=outsider.firm, by=first)
        with refused("not_found"):
            people.deactivate(actor=first, person_id=outsider.pk, reason="Left")
    with refused("not_found"):
        access.approve(actor=first, request_id=propose(world, "teller", Role.OPERATOR).pk)
    with refused("invalid_role"):
        propose(world, "teller2", Role.OPERATOR, firm=world.manager, by=first)


def test_a_proposal_is_checked_again_when_it_is_approved(world):
    third = world.add_person("admin3", world.custodian, Role.ADMIN)
    reset, by_third = change(access.propose_reset, world, world.maker), propose(world, by=third)
    change(people.deactivate, world, world.maker)
    change(people.deactivate, world, third)
    with refused("wrong_state"):
        approve(world, reset)
    with refused("proposer_gone"):
        approve(world, by_third)


def test_a_repeated_proposal_is_refused_until_the_first_is_decided(world):
    request = propose(world)
    with refused("already_proposed"):
        propose(world)
    with refused("not_the_proposer"):
        access.withdraw(actor=world.admin2, request_id=request.pk)
    access.withdraw(actor=world.admin, request_id=request.pk)
    access.decline(actor=world.admin2, request_id=propose(world).pk, reason="Unknown to us")
    assert not User.objects.filter(username="newcomer").exists()
    with refused("already_exists"):
        propose(world, "maker")


def test_no_one_administrator_holds_a_whole_invitation_and_the_database_holds_none(world):
    request = approve(world, propose(world))
    invitation, parts = Invitation.objects.get(), both_parts(request)
    assert invitations.link_shown_to(world.admin, invitation) is None
    assert invitations.code_shown_to(world.admin2, invitation) is None
    stored = str([model_to_dict(invitation), *Event.objects.values_list("data")])
    assert parts["key"] not in stored
    assert parts["code"] not in stored


def test_an_invitation_works_once_and_survives_a_weak_password(world):
    parts = both_parts(approve(world, propose(world)))
    with refused("weak_password"):
        invitations.accept(**parts, password="123456789012")
    person = invitations.accept(**parts, password=PASSWORD)
    assert User.objects.get(pk=person.pk).check_password(PASSWORD)
    with refused("invitation_closed"):
        invitations.accept(**parts, password=PASSWORD)


def test_an_invitation_expires_after_72_hours(world):
    parts = both_parts(approve(world, propose(world)))
    world.move_to(clock.now() + timedelta(hours=72, seconds=-1))
    assert queries.get_invitation(parts["key"])
    world.move_to(clock.now() + timedelta(seconds=1))
    with refused("invitation_closed"):
        invitations.accept(**parts, password=PASSWORD)


def test_five_wrong_activation_codes_cancel_an_invitation(world):
    parts = both_parts(approve(world, propose(world)))
    for code in ["wrong_activation_code"] * 4 + ["invitation_closed"]:
        with refused(code):
            invitations.accept(key=parts["key"], code="", password=PASSWORD)
    with refused("invitation_closed"):
        invitations.accept(**parts, password=PASSWORD)


def test_deactivation_ends_logins_and_tokens_and_reactivation_revives_none(world):
    browser, token = world.client(world.maker), token_of(world, world.maker)
    unused_browser = world.client(world.maker)
    change(people.deactivate, world, world.maker)
    assert browser.get("/account/").url.startswith("/login/?")
    assert queries.token_with_secret(token) is None

    request = approve(world, change(access.propose_reactivation, world, world.maker))
    assert unused_browser.get("/account/").url.startswith("/login/?")
    assert queries.token_with_secret(token) is None
    assert invitations.accept(**both_parts(request), password=PASSWORD).is_active


def test_deactivation_cancels_an_open_invitation(world):
    parts = both_parts(approve(world, propose(world)))
    change(people.deactivate, world, User.objects.get(username="newcomer"))
    with refused("invitation_closed"):
        invitations.accept(**parts, password=PASSWORD)


def test_a_reset_erases_nothing_until_approved_and_then_everything(world):
    credentials.set_password(user=world.maker, password=PASSWORD)
    credentials.renew_recovery_codes(actor=world.maker, code=world.next_code(world.maker))
    token = token_of(world, world.maker)
    request = change(access.propose_reset, world, world.maker)
    assert queries.token_with_secret(token)

    approve(world, request)
    assert queries.token_with_secret(token) is None
    assert queries.authenticator_of(world.maker) is None
    assert queries.recovery_codes_left(world.maker) == 0
    with refused("wrong_password"):
        credentials.change_password(actor=world.maker, old_password=PASSWORD, new_password=PASSWORD)


def test_an_auditor_gains_a_fund_by_two_administrators_and_loses_it_by_one(world):
    ids = {"actor": world.admin, "person_id": world.auditor.pk, "fund_code": world.fund.code}
    people.remove_auditor(**ids)
    request = access.propose_assignment(**ids)
    assert not queries.visible_funds(world.auditor).exists()
    approve(world, request)
    assert queries.visible_funds(world.auditor).get() == world.fund
    with refused("invalid_role"):
        access.propose_assignment(**ids | {"person_id": world.operator.pk})


def test_a_new_role_ends_the_old_ones_tokens_and_funds(world):
    fund, token = world.fund, token_of(world, world.auditor)
    approve(world, change(access.propose_role, world, world.auditor, role=Role.OPERATOR))
    assert queries.token_with_secret(token) is None
    assert not fund.auditors.exists()


def test_every_fund_learns_when_the_custodians_operators_change(world):
    funds = [world.add_fund(), world.add_fund()]
    approve(world, propose(world))
    approve(world, propose(world, "teller", Role.OPERATOR))
    change(people.deactivate, world, world.reviewer)
    approve(world, change(access.propose_reactivation, world, world.reviewer))
    approve(world, change(access.propose_role, world, world.operator, role=Role.ADMIN))
    for fund in funds:
        events = Event.objects.filter(chain=fund.audit_key, action=actions.OPERATORS_CHANGED.code)
        assert [(e.data["joined"], e.data["left"]) for e in events.order_by("id")] == [
            (["Teller"], []),
            ([], ["Reviewer"]),
            (["Reviewer"], []),
            ([], ["Operator"]),
        ]


def test_administrators_cannot_sign_confirm_or_execute_even_if_a_notice_names_them(world):
    submitted, verified, confirmed = world.submitted(), world.judged(), world.confirmed()
    approve(world, change(access.propose_role, world, world.checker, role=Role.ADMIN))
    world.checker.refresh_from_db()
    for step, actor, instruction in [
        (signing.sign, world.checker, submitted),
        (paying.confirm, world.admin, verified),
        (paying.execute, world.admin, confirmed),
    ]:
        with refused("wrong_role"):
            only(step(actor=actor, seen=[seen(instruction)]))


def test_fresh_links_from_the_console_replace_the_unused_ones(db):
    first_two = [Person(username=n, name=n, role=Role.ADMIN) for n in ("one", "two")]
    installed = console.install(code="BANK", name="示例托管银行", administrators=first_two)
    used, unused = (key_in(invitations.link_of(each)) for each in installed)
    invitations.accept(key=used, code="", password=PASSWORD)

    (fresh,) = console.renew_invitations()
    with refused("invitation_closed"):
        invitations.accept(key=unused, code="", password=PASSWORD)
    person = invitations.accept(key=key_in(invitations.link_of(fresh)), code="", password=PASSWORD)
    assert person.username == "two"
    with refused("nobody_to_invite"):
        console.renew_invitations()


def test_the_console_resets_an_administrator_only_while_no_two_others_can(world):
    world.authenticator(world.admin)
    change(people.deactivate, world, world.admin2)
    assert console.reset_administrator(username="admin2").person.is_active
    with refused("invalid_role"):
        console.reset_administrator(username="operator")

    world.authenticator(world.add_person("admin3", world.custodian, Role.ADMIN))
    with refused("use_the_pages"):
        console.reset_administrator(username="admin2")
    with refused("use_the_pages"):
        console.renew_invitations()
