from common.phrases import translatable as _
from common.refusals import bad_input, conflict, forbidden

STALE = conflict(
    "stale_digest",
    _("%(number)s has changed since you saw it. Nothing was done; read it again first."),
)
WRONG_STATE = conflict(
    "wrong_state",
    _("%(number)s is now “%(state)s”, so this step does not apply. Nothing was done."),
)
BATCH_SIZE = bad_input("invalid_batch", _("Choose from 1 to %(limit)s instructions."))
NAMED_TWICE = bad_input(
    "invalid_batch/twice", _("An instruction is named twice in this batch. Nothing was done.")
)
NOT_STATED = bad_input(
    "invalid_batch/unstated", _("This page is out of date. Check the count and total again.")
)
NOT_AS_STATED = conflict(
    "batch_mismatch",
    _(
        "You stated a count of %(stated)s and a total of %(stated_amount)s, but these "
        "instructions count %(count)s and total %(amount)s. Nothing was done."
    ),
)
CLEARING_BY_CUSTODIAN = bad_input(
    "invalid_kind",
    _("The custodian enters a clearing house's settlement from that house's own notice."),
)
FUND_FIXED = bad_input(
    "fund_fixed", _("An instruction cannot move to another fund. Start a new one there.")
)
NOT_TO_SIGN_AGAIN = conflict(
    "wrong_state/signed", _("%(number)s already has all the signatures that it needs.")
)

NOTHING_TO_ACCEPT = conflict(
    "cannot_accept", _("This hold cannot be accepted. It ends only when its cause does.")
)
REASONS_CHANGED = conflict(
    "stale_digest/reasons", _("The reasons for the hold have changed. Read them again first.")
)
NOT_SHORT = conflict(
    "wrong_state/not_short", _("%(number)s is not waiting for the manager's word.")
)

ALREADY_CONFIRMED = conflict("wrong_state/confirmed", _("%(person)s has already confirmed this."))
CALLBACK_REQUIRED = bad_input(
    "callback_required",
    _("Call the manager back first, and record who answered and on which number."),
)
# It does not list them: a refusal goes in the trail, which more people read than may see notices.
UNAUTHORIZED_NUMBER = bad_input(
    "unauthorized_contact/number", _("That number is not one of those in the notice in force.")
)
NOT_CONFIRMED = conflict("not_confirmed", _("Another operator must confirm this first."))
NOT_DUE = conflict("not_due", _("It can be executed only on its payment date, %(date)s."))
ALREADY_RELEASED = conflict(
    "wrong_state/released", _("%(number)s is already released, and goes to the bank when due.")
)
RAIL_CHANGED = conflict(
    "wrong_rail/changed",
    _("The fund's payment rail is now “%(rail)s”. Nothing was done; read the page again."),
)
BANK_ANSWERS = conflict(
    "wrong_rail",
    _(
        "This payment went in a payment file, so the bank's answer settles it. Without an "
        "answer, declare the outcome, with evidence and a second operator."
    ),
)
RAIL_IN_USE = conflict(
    "rail_in_use",
    _(
        "The rail cannot change while payments are released or paying. "
        "There are %(count)s now, among them %(number)s."
    ),
)
NOT_YOUR_PAYMENT = forbidden(
    "not_the_executor",
    _(
        "%(person)s executed this and records its reference. Anyone else must declare "
        "the outcome, with evidence and a second operator."
    ),
)
ALREADY_RECORDED = conflict(
    "wrong_state/recorded", _("Bank reference %(bank_reference)s is already recorded.")
)
DECLARATION_PENDING = conflict(
    "declaration_pending", _("A declaration about this payment is waiting. Decide that first.")
)
NO_DECLARATION = conflict(
    "wrong_state/no_declaration", _("That declaration is no longer waiting for a decision.")
)

ARRIVAL_IN_FUTURE = bad_input(
    "arrival_in_future", _("The time of arrival cannot be in the future.")
)
ARRIVAL_TOO_OLD = bad_input(
    "arrival_too_old", _("The time of arrival cannot be more than %(limit)s days ago.")
)
SCAN_REQUIRED = bad_input("required/scan", _("Attach the scan."))
BAD_SIGNERS = bad_input(
    "invalid_signatories/paper", _("Name from 1 to 9 different people of this fund's manager.")
)
NOTHING_TO_INSPECT = conflict(
    "wrong_state/inspected", _("%(number)s is not waiting for a second operator's check.")
)
COMPARISON_MISSING = bad_input("required/comparison", _("Say whether each item agrees or differs."))

QUERY_OPEN = conflict(
    "query_open",
    _("A query is already open. Write in the conversation, or suspend the instruction."),
)
NO_QUERY = conflict("wrong_state/no_query", _("That query is no longer open."))
REPLY_TIME_PASSED = bad_input("invalid_reply_time", _("The reply time must be in the future."))
NOT_RECEIVED = conflict(
    "wrong_state/unsent",
    _("The custodian has not received %(number)s, so there is no conversation."),
)

TOO_LATE_TO_REVOKE = conflict(
    "too_late_to_revoke", _("%(number)s has gone to the bank and can no longer be revoked.")
)
IRREVOCABLE = conflict("irrevocable", _("A clearing house's settlement cannot be revoked."))
NO_REVOCATION = conflict("wrong_state/no_revocation", _("No revocation of this is pending."))
REVOCATION_SIGNED = conflict(
    "wrong_state/revocation_signed", _("The revocation is fully signed and awaits the custodian.")
)
REVOCATION_UNSIGNED = conflict(
    "revocation_unsigned", _("The revocation does not yet have all the signatures that it needs.")
)
TOO_MANY_TEMPLATES = conflict(
    "too_many_templates", _("A fund can have at most %(limit)s templates. Delete one first.")
)
PAYMENTS_PAUSED = conflict(
    "payments_paused",
    _(
        "This fund's payments are paused after a restore from a backup. "
        "Two operators must check it against the bank and resume it."
    ),
)
