from audit.actions import Action
from common.phrases import translatable as _

_REQUEST = _("%(request_kind)s of %(amount)s, reference %(reference)s.")

ACCOUNT_OPENED = Action("account.opened", _("Open cash account"), "%(number)s")
CASH_ENTERED = Action("cash.entered", _("Enter cash movement"), _REQUEST)
CASH_APPROVED = Action("cash.approved", _("Approve cash movement"), _REQUEST)
CASH_DECLINED = Action("cash.declined", _("Decline cash movement"), "%(reason)s")
RESERVATION_TAKEN_BACK = Action(
    "cash.reservation_taken_back",
    _("Take back reservation"),
    _("%(amount)s reserved for %(number)s was needed to cover this."),
)

RECEIPT_EXPECTED = Action(
    "cash.expected",
    _("Expect receipt"),
    _("%(amount)s is due by %(due_at)s, reference %(reference)s."),
)
EXPECTED_RECEIVED = Action(
    "cash.expected_received",
    _("Expected receipt arrived"),
    _("%(amount)s expected as %(reference)s arrived with voucher %(voucher)s."),
)
EXPECTED_CANCELLED = Action(
    "cash.expected_cancelled",
    _("Cancel expected receipt"),
    _("%(amount)s is no longer expected as %(reference)s."),
)
