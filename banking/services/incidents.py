"""Raising and resolving the exceptions of the payment-file rail."""

from collections.abc import Sequence

from audit.services import log_system, system_attempt
from banking import actions
from banking.models import BankAnswer, Incident, PaymentFile
from banking.queries import payment_files as queries
from banking.rules.settling import Oddity
from common import clock
from common.phrases import Figures
from common.refusals import ALREADY_DECIDED
from common.text import check_reason
from funds.models import User
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role

MOST_NAMED = 20


def report(
    work: FundWork,
    oddity: Oddity,
    file: PaymentFile,
    *,
    answer: BankAnswer | None = None,
    particulars: Sequence[str] = (),
) -> None:
    named = [*particulars[:MOST_NAMED], *(["…"] if len(particulars) > MOST_NAMED else [])]
    incident = Incident.objects.create(
        oddity=oddity,
        fund=work.fund,
        file=file,
        answer=answer,
        particulars=named,
        raised_at=work.now,
    )
    work.log_automatic(actions.EXCEPTION_RAISED, incident, oddity=oddity, particulars=named)


def report_stray(oddity: Oddity, answer: BankAnswer, particular: Figures | str) -> None:
    """For an answer that belongs to no fund."""
    incident = Incident.objects.create(
        oddity=oddity, answer=answer, particulars=[particular], raised_at=answer.received_at
    )
    log_system(None, actions.EXCEPTION_RAISED, incident, oddity=oddity, particulars=[particular])


def resolve(*, actor: User, incident_id: int, note: str) -> Incident:
    """Only a note. If money must move, two operators declare the payment's outcome."""
    with system_attempt(actor, actions.EXCEPTION_RESOLVED):
        incident = queries.get_incident(actor, incident_id)
        if incident.fund_id is None:
            _close(actor, incident, note)
            log_system(actor, actions.EXCEPTION_RESOLVED, incident, note=note)
            return incident
    with Attempt(actor, actions.EXCEPTION_RESOLVED) as attempt:
        work = attempt.lock(incident.fund_id, subject=incident)
        _close(actor, incident, note)
        work.log(actions.EXCEPTION_RESOLVED, incident, note=note)
        return incident


def _close(actor: User, incident: Incident, note: str) -> None:
    require_role(actor, Role.OPERATOR)
    check_reason(note, field="note")
    still_open = Incident.objects.filter(pk=incident.pk, resolved_at=None)
    if not still_open.update(resolved_by=actor, resolved_at=clock.now(), note=note):
        raise ALREADY_DECIDED()
    incident.refresh_from_db()
