"""Who is told what about lists, deposits, consents and correction notices."""

from collections.abc import Callable, Sequence
from datetime import datetime, time, timedelta
from typing import cast

from django.db.models import QuerySet

from audit.actions import Action
from audit.services import Entry
from common.phrases import translatable as _
from funds.rules.vocabulary import FirmKind
from notifications.topics import Topic
from portal.alerts.audiences import BOTH_SIDES, MANAGER, OPERATORS, Audience
from supervision import actions
from supervision.actions import CONSENT, CORRECTION_MOVES, DEPOSIT, LISTING
from supervision.models import Correction
from supervision.rules.corrections import UNCORRECTED, CorrectionState, Move

LAST_DAYS = timedelta(days=3)  # so that a Monday's deadline is told of on the Friday
_OPENING = time(9)

_LIST = "%(list_kind)s"
_SUM = "%(amount)s"
_TEXT = "%(text)s"
_REASON = _("Reason: %(reason)s")
_DEADLINES = _("Reply by %(reply_date)s; correct by %(correction_date)s.")

NAME_TO_CONFIRM = Topic("list.to_confirm", _LIST, _("A name for a list awaits confirmation"))
NAME_CONFIRMED = Topic("list.confirmed", _LIST, _("Name added to a list"))
NAME_REMOVED = Topic("list.removed", _REASON, _("Name taken off a list"))
DEPOSIT_TO_CONFIRM = Topic("deposit.to_confirm", _SUM, _("A deposit awaits confirmation"))
DEPOSIT_CONFIRMED = Topic("deposit.confirmed", _SUM, _("Deposit added to the register"))
DEPOSIT_REMOVED = Topic("deposit.removed", _REASON, _("Deposit taken off the register"))
REMOVAL_TO_CONFIRM = Topic("removal.to_confirm", _REASON, _("A removal awaits confirmation"))
REMOVAL_DROPPED = Topic("removal.dropped", _REASON, _("A removal will not go ahead"))
CONSENT_ASKED = Topic(
    "consent.asked", _SUM, _("The manager asks for consent to pay a related party"), urgent=True
)
CONSENT_GIVEN = Topic("consent.given", _SUM, _("The custodian has given its consent"))
CONSENT_ENDED = Topic("consent.ended", _REASON, _("A consent was refused or ended"))

RAISED = Topic("correction.raised", _DEADLINES, _("A correction notice has come"), urgent=True)
REPLY_DUE = Topic(
    "correction.reply_due", _DEADLINES, _("A correction notice needs its reply today"), urgent=True
)
REPLY_OVERDUE = Topic(
    "correction.reply_overdue", _DEADLINES, _("A correction notice has had no reply"), urgent=True
)
DUE = Topic("correction.due", _DEADLINES, _("The period for a correction is ending"), urgent=True)
OVERDUE = Topic(
    "correction.overdue", _DEADLINES, _("A correction is overdue and must be reported"), urgent=True
)
_ON_MOVE = {
    Move.REPLY: Topic("correction.replied", _TEXT, _("A correction notice has been answered")),
    Move.CORRECT: Topic("correction.to_recheck", _TEXT, _("A correction awaits its recheck")),
    Move.CLOSE: Topic("correction.closed", _TEXT, _("A correction has passed its recheck")),
    Move.SEND_BACK: Topic(
        "correction.sent_back", _TEXT, _("A correction has failed its recheck"), urgent=True
    ),
    Move.ESCALATE: Topic(
        "correction.escalated", _TEXT, _("A correction notice is now serious"), urgent=True
    ),
    Move.RECORD_REPORT: Topic("correction.reported", _TEXT, _("Reported to the regulator")),
    Move.WITHDRAW: Topic("correction.withdrawn", _TEXT, _("A correction notice was withdrawn")),
}

Condition = Callable[[Entry, object], bool]
_ADDRESSEES = {FirmKind.CUSTODIAN: MANAGER, FirmKind.MANAGER: OPERATORS}


def _by_a_person(entry: Entry, _change: object) -> bool:
    """An instruction's own messages tell of the deposit that it placed."""
    return entry.actor is not None


def _raised_by(side: FirmKind) -> Condition:
    return lambda entry, _change: cast(Correction, entry.subject).side == side


_TOLD: list[tuple[Action, Topic, Sequence[Audience]]] = [
    (LISTING.proposed, NAME_TO_CONFIRM, [OPERATORS]),
    (LISTING.confirmed, NAME_CONFIRMED, [MANAGER]),
    (LISTING.removal_asked, REMOVAL_TO_CONFIRM, [OPERATORS]),
    (LISTING.kept, REMOVAL_DROPPED, BOTH_SIDES),
    (LISTING.removed, NAME_REMOVED, BOTH_SIDES),
    (DEPOSIT.proposed, DEPOSIT_TO_CONFIRM, [OPERATORS]),
    (DEPOSIT.confirmed, DEPOSIT_CONFIRMED, [MANAGER]),
    (DEPOSIT.removal_asked, REMOVAL_TO_CONFIRM, [OPERATORS]),
    (DEPOSIT.kept, REMOVAL_DROPPED, BOTH_SIDES),
    (DEPOSIT.removed, DEPOSIT_REMOVED, BOTH_SIDES),
    (CONSENT.proposed, CONSENT_ASKED, [OPERATORS]),
    (CONSENT.confirmed, CONSENT_GIVEN, [MANAGER]),
    (CONSENT.removed, CONSENT_ENDED, BOTH_SIDES),
    *((CORRECTION_MOVES[move], topic, BOTH_SIDES) for move, topic in _ON_MOVE.items()),
]
LINES: list[tuple[Action, Topic, Sequence[Audience], Condition]] = [
    *((*told, _by_a_person) for told in _TOLD),
    *((actions.CORRECTION_RAISED, RAISED, [to], _raised_by(by)) for by, to in _ADDRESSEES.items()),
]

Finder = Callable[[datetime], QuerySet[Correction]]


def _uncorrected(now: datetime) -> QuerySet[Correction]:
    rows = Correction.objects.filter(state__in=UNCORRECTED)
    return rows if now.time() >= _OPENING else rows.none()


def _unanswered(now: datetime) -> QuerySet[Correction]:
    return _uncorrected(now).filter(state=CorrectionState.AWAITING_REPLY)


def _reply_due(side: FirmKind) -> Finder:
    return lambda now: _unanswered(now).filter(side=side, reply_date=now.date())


def _correction_due(side: FirmKind) -> Finder:
    return lambda now: _uncorrected(now).filter(
        side=side, correction_date__range=(now.date(), now.date() + LAST_DAYS)
    )


REMINDERS: list[tuple[Topic, Sequence[Audience], Finder]] = [
    *((REPLY_DUE, [to], _reply_due(by)) for by, to in _ADDRESSEES.items()),
    *((DUE, [to], _correction_due(by)) for by, to in _ADDRESSEES.items()),
    (REPLY_OVERDUE, BOTH_SIDES, lambda now: _unanswered(now).filter(reply_date__lt=now.date())),
    (OVERDUE, BOTH_SIDES, lambda now: _uncorrected(now).filter(correction_date__lt=now.date())),
]
