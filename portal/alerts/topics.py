"""All that people and programs are told. A key is stored, and is a webhook event's `type`.

A gap is filled from the event's data, or else from the attribute of that name on its subject.
"""

from common.phrases import translatable as _
from notifications.topics import Topic


def _news(key: str, title: str, text: str = "") -> Topic:
    return Topic(key, text, title)


def _urgent(key: str, title: str, text: str = "") -> Topic:
    return Topic(key, text, title, urgent=True)


_PAYMENT = _("%(amount)s, to be paid on %(payment_date)s.")
_AGAINST_THE_CLOCK = _("%(amount)s; the cut-off is %(cutoff_at)s.")
_FUNDING = _("%(amount)s must be funded by %(cutoff_at)s.")
_REASON = _("Reason: %(reason)s")
_CASH = _("%(request_kind)s of %(amount)s.")
_ORIGINAL = _("The custodian must have it by %(original_due_date)s.")

TO_SIGN = _news("instruction.to_sign", _("Your signature is needed"), _AGAINST_THE_CLOCK)
STILL_TO_SIGN = _news(
    "instruction.still_to_sign",
    _("A colleague has signed; your signature is still needed"),
    _AGAINST_THE_CLOCK,
)
TO_SIGN_AGAIN = _urgent(
    "instruction.to_sign_again", _("Authority has changed: sign again"), _AGAINST_THE_CLOCK
)
PREPARED = _news(
    "instruction.prepared", _("The portal has prepared a draft for you to sign"), _AGAINST_THE_CLOCK
)
RAISED = _news("instruction.raised", _("Instruction raised under a standing authority"), _PAYMENT)
SENT_BACK = _news("instruction.sent_back", _("Instruction sent back to draft"), _REASON)
RECEIVED = _news("instruction.received", _("Instruction received"), _PAYMENT)
VERIFIED = _news("instruction.verified", _("Instruction verified"), _PAYMENT)
EXECUTED = _news("instruction.executed", _("Instruction executed"), _PAYMENT)
HELD = _urgent("instruction.held", _("Instruction held"), _PAYMENT)
SHORT = _urgent("instruction.short", _("Instruction short of funds"), _PAYMENT)
TO_KEEP = _urgent("instruction.to_keep", _("Say whether to keep the instruction"), _PAYMENT)
PAST_TARGET = _news("instruction.past_target", _("Instruction received past its target"), _PAYMENT)
TO_INSPECT = _urgent("instruction.to_inspect", _("A scan awaits a second operator"), _PAYMENT)
KEYED = _news("instruction.keyed", _("The custodian has keyed an instruction"), _PAYMENT)
REJECTED = _urgent("instruction.rejected", _("Instruction rejected"), _PAYMENT)
EXPIRED = _urgent("instruction.expired", _("Instruction expired unpaid"), _PAYMENT)
RETURNED = _urgent("instruction.returned", _("Payment returned by the bank"), _PAYMENT)
BANK_SILENT = _urgent(
    "instruction.bank_silent",
    _("No answer from the bank"),
    _("No bank reference since %(released_at)s. Check with the bank; do not pay again."),
)
TO_APPROVE_DECLARATION = _urgent(
    "instruction.declaration_to_approve",
    _("A declaration awaits a second operator"),
    _("%(outcome)s: %(evidence)s"),
)
DECLARATION_DECLINED = _news("instruction.declaration_declined", _("Declaration declined"), _REASON)

QUERIED = _urgent("instruction.queried", _("The custodian has a query"), "%(text)s")
SUSPENDED = _urgent("instruction.suspended", _("Instruction suspended"), "%(text)s")
REPLIED = _news("instruction.replied", _("New message about an instruction"), "%(text)s")
QUERY_CLOSED = _news("instruction.query_closed", _("Query closed"), _REASON)
REPLY_OVERDUE = _urgent(
    "instruction.reply_overdue", _("A reply is overdue"), _("It was due at %(due_at)s.")
)

TO_SIGN_REVOCATION = _urgent(
    "instruction.revocation_to_sign", _("A revocation needs your signature"), _REASON
)
TO_CONFIRM_REVOCATION = _urgent(
    "instruction.revocation_to_confirm", _("A revocation awaits confirmation"), _REASON
)
REVOCATION_WITHDRAWN = _news("instruction.revocation_withdrawn", _("Revocation withdrawn"), _REASON)
REVOCATION_REFUSED = _urgent("instruction.revocation_refused", _("Revocation refused"), _REASON)
REVOKED = _news("instruction.revoked", _("Instruction revoked"), _PAYMENT)

UNSIGNED_NEAR_CUTOFF = _urgent(
    "instruction.unsigned_near_cutoff", _("Cut-off near: not yet signed"), _AGAINST_THE_CLOCK
)
SHORT_NEAR_CUTOFF = _urgent(
    "instruction.short_near_cutoff", _("Cut-off near: still held for funds"), _AGAINST_THE_CLOCK
)
CLEARING_UNFUNDED = _urgent(
    "instruction.clearing_unfunded", _("Clearing settlement not yet funded"), _FUNDING
)
CLEARING_OVERDUE = _urgent(
    "instruction.clearing_overdue", _("Clearing settlement unfunded past its deadline"), _FUNDING
)
WAITING = _urgent(
    "instruction.waiting", _("A valid instruction is waiting for the custodian"), _PAYMENT
)
UNPAID_NEAR_CLOSE = _urgent(
    "instruction.unpaid_near_close", _("Close is near: a valid instruction is unpaid"), _PAYMENT
)

NOTICE_TO_SEND = _news("notice.to_send", _("A notice awaits a second person to send it"))
NOTICE_TO_CALL_BACK = _news("notice.to_call_back", _("A notice awaits its call-back"))
NOTICE_TO_CONFIRM = _news("notice.to_confirm", _("A notice awaits a second operator"))
NOTICE_CONFIRMED = _news(
    "notice.confirmed", _("Notice confirmed"), _("Takes effect at %(effective_at)s.")
)
NOTICE_DECLINED = _urgent("notice.declined", _("Notice declined"), _REASON)
NOTICE_WITHDRAWN = _news("notice.withdrawn", _("Notice withdrawn"), _REASON)
ORIGINAL_DUE = _news("notice.original_due", _("A notice's paper original is due"), _ORIGINAL)
ORIGINAL_OVERDUE = _urgent(
    "notice.original_overdue", _("A notice's paper original is overdue"), _ORIGINAL
)
ORIGINAL_DIFFERS = _urgent(
    "notice.original_differs",
    _("A notice's paper original differs"),
    _("The received copy governs. Difference: %(difference)s"),
)
STANDING_TO_SEND = _news(
    "standing.to_send", _("A standing authority awaits a second person to send it")
)
STANDING_TO_CALL_BACK = _news(
    "standing.to_call_back", _("A standing authority awaits its call-back")
)
STANDING_TO_CONFIRM = _news(
    "standing.to_confirm", _("A standing authority awaits a second operator")
)
STANDING_CONFIRMED = _news(
    "standing.confirmed", _("Standing authority confirmed"), NOTICE_CONFIRMED.text
)
STANDING_DECLINED = _urgent("standing.declined", _("Standing authority declined"), _REASON)
STANDING_WITHDRAWN = _news("standing.withdrawn", _("Standing authority withdrawn"), _REASON)
STANDING_ENDED = _urgent("standing.ended", _("Standing authority ended"), _REASON)
SIGNATORY_SUSPENDED = _urgent(
    "signatory.suspended", _("Signatory suspended"), _("%(person)s: %(reason)s")
)

CASH_TO_APPROVE = _news("cash.to_approve", _("A cash movement awaits a second operator"), _CASH)
CASH_DECLINED = _news("cash.declined", _("Cash movement declined"), _REASON)
CASH_MOVED = _news("cash.moved", _("The fund's cash has changed"), _CASH)
CHARGED = _news("cash.charged", _("Bank charge debited"), _CASH)
PAYEE_TO_CONFIRM = _news("payee.to_confirm", _("A payee awaits confirmation"))
PAYEE_CONFIRMED = _news("payee.confirmed", _("Payee added to the register"))
PAYEE_REMOVED = _news("payee.removed", _("Payee taken off the register"))

TERMS_PROPOSED = _news("terms.proposed", _("New terms await approval"), _REASON)
TERMS_APPROVED = _news(
    "terms.approved", _("New terms approved"), _("Version %(version)s is now in force.")
)
TERMS_DECLINED = _news("terms.declined", _("Proposed terms declined"), _REASON)
OPERATORS_CHANGED = _news(
    "operators.changed",
    _("The custodian's operators have changed"),
    _("Joined: %(joined)s. Left: %(left)s. The operators are now: %(operators)s."),
)
DAY_CLOSED = _urgent("calendar.day_closed", _("A day has been closed"), _("%(date)s: %(reason)s"))
CALENDAR_ENDING = _news(
    "calendar.ending",
    _("The calendar is running out"),
    _("It ends on %(date)s. An administrator must load the next year."),
)
WEBHOOK_FAILED = _urgent("webhook.failed", _("A webhook's events could not be delivered"))
WEBHOOK_TEST = _news("webhook.test", _("Test event"))
