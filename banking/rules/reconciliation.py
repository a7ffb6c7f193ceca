"""The vocabulary of reconciling an account with its bank."""

from common.phrases import Labelled, shown_for
from common.phrases import translatable as _


class Origin(Labelled):
    BANK = "bank", _("Bank line")
    BOOKS = "books", _("Book entry")
    # What the bank held beyond the books when reconciling began. It counts on the bank's side.
    START = "start", _("Difference at the start")


@shown_for("problem")
class Problem(Labelled):
    NOT_IN_BOOKS = "not_in_books", _("Bank line with no book entry")
    NOT_AT_BANK = "not_at_bank", _("Book entry with no bank line")
    AMOUNTS_DIFFER = "amounts_differ", _("Amounts differ")
    STILL_PAYING = "still_paying", _("Debited, but the instruction is still being paid")
    RETURN_NOT_BOOKED = "return_not_booked", _("Returned, but the return is not booked")
    BALANCES_DIFFER = "balances_differ", _("Closing balances differ from the start")


class Basis(Labelled):
    """Why a match was made, the strongest ground first."""

    BOOKED = "booked", _("Booked from this line")
    NUMBER = "number", _("By instruction number")
    REFERENCE = "reference", _("By bank reference")
    PARTICULARS = "particulars", _("By amount and particulars")
    HAND = "hand", _("Matched by hand")


class Standing(Labelled):
    BREAKS = "breaks", _("Has breaks")
    TO_SIGN = "to_sign", _("To be signed off")
    REOPENED = "reopened", _("Reopened")
    AWAITS_MANAGER = "awaits_manager", _("Awaits the manager's sign-off")
    AWAITS_CUSTODIAN = "awaits_custodian", _("Awaits the custodian's sign-off")
    RECONCILED = "reconciled", _("Reconciled")
