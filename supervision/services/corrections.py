"""Raising a correction notice, and each side's moves on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from common.digests import digest_of
from common.models import StoredFile
from common.phrases import Figures
from common.refusals import ALREADY_DECIDED, KEY_REUSED, Refusal
from common.text import check_request_key, check_text
from funds.models import User
from funds.queries import get_fund, one
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, require_role
from supervision import actions, refusals
from supervision.models import Correction
from supervision.queries import corrections as queries
from supervision.rules.corrections import RULES, TEXT_LIMIT, TITLE_LIMIT, CorrectionState, Move

PARTIES = (Role.STAFF, Role.OPERATOR)


@dataclass(frozen=True)
class Concerning:
    """An instruction of the fund, and what its checks have found."""

    id: UUID
    number: str
    findings: Sequence[Figures]


def raise_correction(
    *,
    actor: User,
    fund_code: str,
    title: str,
    text: str,
    serious: bool = False,
    concerning: Concerning | None = None,
    request_key: str = "",
) -> Correction:
    """Against the other side. A repeat with the same key and content gets the first result."""
    with Attempt(actor, actions.CORRECTION_RAISED) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_role(actor, *PARTIES)
        check_request_key(request_key)
        check_text(title, TITLE_LIMIT, field="title")
        check_text(text, TEXT_LIMIT, field="text", lines=True)
        corrections = work.fund.corrections
        about = concerning.number if concerning else ""
        digest = digest_of([title, text, serious, about])
        repeats = corrections.filter(raised_by=actor, request_key=request_key)
        if request_key and (earlier := repeats.first()):
            if earlier.request_digest != digest:
                raise KEY_REUSED()
            return earlier
        correction = corrections.create(
            number=f"{work.fund.code}-T{corrections.count() + 1:04d}",
            side=actor.firm.kind,
            title=title,
            text=text,
            serious=serious,
            instruction_id=concerning.id if concerning else None,
            instruction_number=about,
            findings=list(concerning.findings) if concerning else [],
            raised_by=actor,
            raised_at=work.now,
            request_key=request_key,
            request_digest=digest,
            reply_date=work.calendar.shift(work.today, 1),
            correction_date=work.calendar.shift(work.today, work.fund.terms.correction_days),
            state=CorrectionState.AWAITING_REPLY,
        )
        work.log(
            actions.CORRECTION_RAISED, correction, **{n: getattr(correction, n) for n in _LOGGED}
        )
        return correction


_LOGGED = (
    *("number", "title", "text", "serious", "instruction_number", "findings"),
    *("reply_date", "correction_date"),
)


def objection(actor: User, correction: Correction, move: Move) -> Refusal | None:
    """Why one of the parties cannot make this move now."""
    rule = RULES[move]
    if rule.by_raiser != (actor.firm.kind == correction.side):
        return refusals.FOR_THE_OTHER_SIDE()
    if correction.state not in rule.states:
        return refusals.WRONG_STATE(number=correction.number, correction_state=correction.state)
    if move is Move.RECORD_REPORT and not correction.report_due:
        return ALREADY_DECIDED() if correction.reported_at else refusals.NOTHING_TO_REPORT()
    return ALREADY_DECIDED() if move is Move.ESCALATE and correction.serious else None


def open_moves(actor: User, correction: Correction) -> list[Move]:
    return [
        move for move in Move if actor.role in PARTIES and not objection(actor, correction, move)
    ]


def make_move(
    *,
    actor: User,
    correction_id: UUID,
    move: Move,
    text: str,
    file: StoredFile | None = None,
    revision: int | None = None,
) -> Correction:
    """With the `revision` that the person read, it is refused if there has been a turn since."""
    action = actions.CORRECTION_MOVES[move]
    with Attempt(actor, action) as attempt:
        correction = one(queries.visible(actor), pk=correction_id)
        work = attempt.lock(correction.fund_id, correction)
        require_role(actor, *PARTIES)
        correction.refresh_from_db()
        if refusal := objection(actor, correction, move):
            raise refusal
        if revision not in (None, correction.revision):
            raise refusals.CHANGED(number=correction.number)
        check_text(text, TEXT_LIMIT, field="text", lines=True)
        match move:
            case Move.CORRECT:
                correction.corrected_at = work.now
            case Move.SEND_BACK:  # which does not move the deadline
                correction.corrected_at = None
            case Move.ESCALATE:
                correction.serious = True
            case Move.RECORD_REPORT:
                correction.reported_at = work.now
        correction.state = RULES[move].leads_to or correction.state
        correction.revision += 1
        correction.save()
        correction.turns.create(move=move, by=actor, at=work.now, text=text, file=file)
        sha256 = file.sha256 if file else None
        work.log(action, correction, number=correction.number, text=text, sha256=sha256)
    return queries.get(actor, correction_id)
