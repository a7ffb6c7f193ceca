from common.phrases import translatable as _
from common.refusals import bad_input, conflict

UNKNOWN_ACCOUNT = bad_input("unknown_account", _("This fund has no such cash account."))
NO_ACCOUNT = conflict(
    "no_account", _("This fund has no cash account yet. The custodian must open one first.")
)
CANNOT_COVER = conflict(
    "insufficient_funds/cannot_cover",
    _(
        "The account is short by %(short_amount)s, even with every reservation taken back "
        "that is not already being paid."
    ),
)
MORE_THAN_FROZEN = conflict("more_than_frozen", _("Only %(frozen_amount)s is frozen."))
ALREADY_OPENED = conflict(
    "wrong_state/opened",
    _("This account already has entries, so it cannot take an opening balance."),
)
ALREADY_RECEIVED = conflict(
    "wrong_state/received", _("The money expected as %(reference)s has already arrived.")
)
TAKEN_FROM_STATEMENT = conflict(
    "already_booked",
    _(
        "%(amount)s with voucher %(reference)s has already been taken from a bank statement. "
        "It must not be booked twice."
    ),
)
MAYBE_FROM_STATEMENT = conflict(
    "suspected_duplicate/statement",
    _(
        "%(amount)s was lately taken from a bank statement, with voucher %(reference)s. "
        "Approve this only if you have checked that it is a separate movement."
    ),
)
MAYBE_POSTED_SINCE = conflict(
    "suspected_duplicate/posted",
    _(
        "%(amount)s, or an opening balance, has been posted since this was entered. "
        "Approve this only if you have checked that it is a separate movement."
    ),
)
