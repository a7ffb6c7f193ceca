"""The words of this app that are stored, and its limits."""

from datetime import time, timedelta

from common.phrases import Labelled, Phrase, shown_for
from common.phrases import translatable as _
from common.refusals import bad_input, conflict, forbidden

NIGHTLY_AT = time(2, 0)
PACKS_KEPT_FOR = timedelta(days=7)
MOST_WAITING_PACKS = 5
MOST_TRIES = 3
MOST_DISAGREEMENTS_KEPT = 20


class PackState(Labelled):
    WAITING = "waiting", _("Being prepared")
    READY = "ready", _("Ready to download")
    FAILED = "failed", _("Could not be made")
    EXPIRED = "expired", _("No longer kept")


@shown_for("aspect")
class Aspect(Labelled):
    STATE = "state", _("its state")
    CONTENT = "content", _("its content")
    RECEIPT = "receipt", _("its time of receipt")
    SIGNATURES = "signatures", _("its signatures")
    OPERATORS = "operators", _("who confirmed and executed it")
    POSTINGS = "postings", _("its postings")
    RESERVATION = "reservation", _("the cash reserved for it")


@shown_for("balance")
class BalanceKind(Labelled):
    BOOK = "book", _("book balance")
    ENTRIES = "entries", _("sum of ledger entries")
    FROZEN = "frozen", _("frozen amount")
    RESERVED = "reserved", _("reserved amount")


INSTRUCTION_DIFFERS = Phrase(
    "disagreement/instruction", _("Instruction %(number)s differs from its events in %(aspect)s.")
)
INSTRUCTION_GONE = Phrase(
    "disagreement/gone", _("Instruction %(number)s is in the trail, but its record is gone.")
)
BALANCE_DIFFERS = Phrase(
    "disagreement/balance",
    _("Account %(account)s: the %(balance)s is %(amount)s, and should be %(due_amount)s."),
)
TERMS_DIFFER = Phrase(
    "disagreement/terms", _("Version %(version)s of the terms is not what the trail records.")
)
FILE_GONE = Phrase(
    "disagreement/file", _("The stored file %(sha256)s is missing, or has another size.")
)
UNCHECKABLE = Phrase(
    "disagreement/uncheckable", _("The check could not be completed. The worker's log says why.")
)

NOT_FOR_YOU = forbidden(
    "wrong_role/pack",
    _(
        "A fund's pack is for its auditors and the manager's signatories. "
        "The custodian's operators may take the pack of one instruction."
    ),
)
BACKWARDS = bad_input("invalid_date/period", _("The end is before the start."))
PERIOD_OR_INSTRUCTION = bad_input(
    "invalid_scope/pack", _("A pack is for a period or for one instruction. Give only one of them.")
)
NO_SUCH_FUND = bad_input("unknown_fund/console", _("No fund has the code %(fund)s."))
NO_SUCH_INSTRUCTION = bad_input(
    "unknown_instruction", _("This fund has no instruction with the number %(number)s.")
)
TOO_MANY_PACKS = conflict(
    "too_many_packs", _("%(limit)s of your packs are being prepared. Wait until one is ready.")
)
VALUES_OWED = conflict(
    "valuation_owed",
    _(
        "The trail holds the custodian's net asset value for %(date)s. "
        "Enter your own for that day first, or ask the fund's auditor for the pack."
    ),
)
NOT_READY = conflict("wrong_state/pack", _("This pack is not ready, or is no longer kept."))
CHAIN_BROKEN = conflict(
    "chain_broken", _("The chain breaks at event %(sequence)s, so nothing was signed.")
)
NO_KEY = conflict(
    "no_signing_key", _("The worker has no signing key. Tell the custodian's administrator.")
)
GAVE_UP = conflict(
    "pack_failed", _("The worker could not finish it. Tell the custodian's administrator.")
)
