from common.phrases import translatable as _
from common.refusals import bad_input, conflict

ALREADY_RESUMED = conflict("wrong_state/resumed", _("This fund's payments have been resumed."))
ALREADY_FOUND = conflict(
    "wrong_state/found", _("%(number)s is already recorded as paid, and awaits a second operator.")
)
RELATIVE_PAID = conflict(
    "wrong_state/relative_paid",
    _("Only one of an instruction and its amendments can be paid. Check %(number)s."),
)
FOUND_PAYMENTS_WAIT = conflict(
    "not_reconciled/waiting",
    _("Recorded payments still await a second operator: %(count)s."),
)
OUTCOME_UNKNOWN = conflict(
    "not_reconciled/paying",
    _(
        "Payments still without an outcome: %(count)s, such as %(number)s. "
        "Record the bank's answer, or declare each one paid or failed."
    ),
)
EVERY_ACCOUNT = bad_input(
    "balances_incomplete", _("Give the bank's balance of each of these accounts: %(accounts)s.")
)
BANK_HAS_LESS = conflict(
    "not_reconciled/less",
    _(
        "Account %(account)s holds %(amount)s less at the bank than in the books. "
        "Record the payments and charges since the backup."
    ),
)
BANK_HAS_MORE = conflict(
    "not_reconciled/more",
    _(
        "Account %(account)s holds %(amount)s more at the bank than in the books. "
        "Enter the receipts since the backup."
    ),
)
NOT_RECONCILED = conflict(
    "not_reconciled",
    _("Another operator must first reconcile the books, as they stand now, with the bank."),
)
GIVEN_TWICE = bad_input("named_twice/row", _("The list names the same one twice."))
