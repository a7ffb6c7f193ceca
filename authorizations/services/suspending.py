from django.db.models import Max

from authorizations import actions, queries, refusals
from authorizations.models import Signatory, Suspension
from authorizations.rules.content import ABANDONED
from common.refusals import NOT_FOUND
from common.text import check_reason
from funds.models import User
from funds.queries import one
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, require_role


def suspend(*, actor: User, username: str, reason: str) -> Suspension:
    """Either side may, alone and at once, for all the manager's funds: it can only stop money."""
    with Attempt(actor, actions.SUSPENDED) as attempt:
        require_role(actor, Role.STAFF, Role.ADMIN, Role.OPERATOR)
        person = one(User.objects.filter(role=Role.STAFF), username=username)
        foreign = actor.at_manager and person.firm_id != actor.firm_id
        if foreign or not queries.reads_all_notices(actor):
            raise NOT_FOUND()
        works = attempt.lock_all(list(person.firm.funds.values_list("pk", flat=True)), person)
        check_reason(reason)
        namings = Signatory.objects.filter(user=person).exclude(notice__state__in=ABANDONED)
        named = namings.aggregate(last=Max("notice__prepared_at"))
        if named["last"] is None or person.suspensions.filter(at__gte=named["last"]).exists():
            raise refusals.NOT_A_SIGNATORY(person=person.name)
        for work in works:
            work.request_review()
            work.log(actions.SUSPENDED, person, person=person.name, reason=reason)
        return Suspension.objects.create(user=person, at=works[0].now, by=actor, reason=reason)
