from common.phrases import Labelled, shown_for
from common.phrases import translatable as _


@shown_for("state")
class State(Labelled):
    DRAFT = "draft", _("Draft")
    SIGNING = "signing", _("Signing")
    RECEIVED = "received", _("Received")
    HELD = "held", _("Held")
    VERIFIED = "verified", _("Verified")
    PAYING = "paying", _("Paying")
    EXECUTED = "executed", _("Executed")
    REJECTED = "rejected", _("Rejected")
    REVOKED = "revoked", _("Revoked")
    RETURNED = "returned", _("Returned")
    DISCARDED = "discarded", _("Discarded")


# The database enforces these too.
TRANSITIONS = {
    State.DRAFT: (State.SIGNING, State.DISCARDED),
    State.SIGNING: (State.DRAFT, State.RECEIVED, State.REJECTED),
    State.RECEIVED: (State.VERIFIED, State.HELD, State.REJECTED),
    State.HELD: (State.VERIFIED, State.REJECTED, State.REVOKED),
    State.VERIFIED: (State.HELD, State.PAYING, State.REJECTED),
    State.PAYING: (State.EXECUTED, State.REJECTED),
    State.EXECUTED: (State.RETURNED,),
}

UNSENT = (State.DRAFT, State.SIGNING)
UNPAID = (State.RECEIVED, State.HELD, State.VERIFIED)  # with the custodian, and still stoppable
PAID = (State.PAYING, State.EXECUTED, State.RETURNED)  # money has left, or may have
OPEN = (*UNSENT, *UNPAID, State.PAYING)


@shown_for("channel")
class Channel(Labelled):
    PORTAL = "portal", _("Portal")
    API = "api", _("API")
    PAPER = "paper", _("Paper")
    CLEARING = "clearing", _("Clearing-house notice")
    STANDING = "standing", _("Standing authority")


KEYED_BY_CUSTODIAN = (Channel.PAPER, Channel.CLEARING)


@shown_for("outcome")
class BankOutcome(Labelled):
    """What two operators can declare, on evidence, to have happened at the bank."""

    PAID = "paid", _("The bank paid it")
    FAILED = "failed", _("The payment failed")
    RETURNED = "returned", _("The money came back")


class RevocationState(Labelled):
    SIGNING = "signing", _("Collecting signatures")
    SIGNED = "signed", _("Awaiting the custodian")
    CONFIRMED = "confirmed", _("Confirmed")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    REFUSED = "refused", _("Refused")
    LAPSED = "lapsed", _("Lapsed")  # the instruction was rejected first


PENDING_REVOCATION = (RevocationState.SIGNING, RevocationState.SIGNED)
