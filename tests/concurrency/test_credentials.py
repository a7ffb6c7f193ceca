from functools import partial

from funds import actions
from funds.models import User
from funds.rules.vocabulary import Role
from funds.services import credentials, invitations, people
from tests.support.access import PASSWORD, approve, both_parts, propose
from tests.support.races import race, refusal_codes


def test_one_code_works_once_even_in_parallel(committed_world):
    world = committed_world
    recovery = credentials.renew_recovery_codes(
        actor=world.maker, code=world.next_code(world.maker)
    )
    for code in (world.next_code(world.maker), recovery[0]):
        spend = partial(
            credentials.verify_code, actor=world.maker, code=code, purpose=actions.LOGGED_IN
        )
        assert refusal_codes(race(*[spend] * 6)) == ["wrong_code"] * 5


def test_a_request_is_approved_once_and_its_invitation_used_once(committed_world):
    request = propose(committed_world)
    approvals = race(*[partial(approve, committed_world, request)] * 4)
    assert refusal_codes(approvals) == ["wrong_state"] * 3
    request.refresh_from_db()
    accept = partial(invitations.accept, **both_parts(request), password=PASSWORD)
    assert refusal_codes(race(*[accept] * 4)) == ["invitation_closed"] * 3


def test_two_administrators_cannot_deactivate_each_other(committed_world):
    one, other = committed_world.admin, committed_world.admin2
    results = race(
        partial(people.deactivate, actor=one, person_id=other.pk, reason="Left"),
        partial(people.deactivate, actor=other, person_id=one.pk, reason="Left"),
    )
    assert refusal_codes(results) == ["inactive"]
    assert User.objects.filter(role=Role.ADMIN, is_active=True).count() == 1
