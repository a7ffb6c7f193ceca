"""The life of a correction notice (提示函), which either side can raise against the other."""

from collections.abc import Collection
from dataclasses import dataclass

from common.phrases import Labelled, shown_for
from common.phrases import translatable as _

TITLE_LIMIT = 80
TEXT_LIMIT = 2000


@shown_for("correction_state")
class CorrectionState(Labelled):
    AWAITING_REPLY = "awaiting_reply", _("Awaiting a reply")
    CORRECTING = "correcting", _("Being corrected")
    AWAITING_RECHECK = "awaiting_recheck", _("Awaiting a recheck")
    CLOSED = "closed", _("Corrected and closed")
    WITHDRAWN = "withdrawn", _("Withdrawn")


UNCORRECTED = (CorrectionState.AWAITING_REPLY, CorrectionState.CORRECTING)
OPEN = (*UNCORRECTED, CorrectionState.AWAITING_RECHECK)


class Move(Labelled):
    REPLY = "reply", _("Reply to the notice")
    CORRECT = "correct", _("Report it corrected")
    CLOSE = "close", _("Pass the recheck")
    SEND_BACK = "send_back", _("Send back for further correction")
    ESCALATE = "escalate", _("Mark as serious")
    RECORD_REPORT = "record_report", _("Record the report as sent")
    WITHDRAW = "withdraw", _("Withdraw the correction notice")


@dataclass(frozen=True)
class Rule:
    by_raiser: bool
    states: Collection[CorrectionState]
    leads_to: CorrectionState | None = None


_RECHECK = [CorrectionState.AWAITING_RECHECK]

RULES = {
    Move.REPLY: Rule(False, [CorrectionState.AWAITING_REPLY], CorrectionState.CORRECTING),
    # Whoever has put it right at once need not reply first.
    Move.CORRECT: Rule(False, UNCORRECTED, CorrectionState.AWAITING_RECHECK),
    Move.CLOSE: Rule(True, _RECHECK, CorrectionState.CLOSED),
    Move.SEND_BACK: Rule(True, _RECHECK, CorrectionState.CORRECTING),
    Move.ESCALATE: Rule(True, OPEN),
    Move.RECORD_REPORT: Rule(True, (*OPEN, CorrectionState.CLOSED)),
    Move.WITHDRAW: Rule(True, OPEN, CorrectionState.WITHDRAWN),
}
