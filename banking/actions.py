"""What the trail calls each step between the custodian and its payment systems."""

from audit.actions import Action
from common.phrases import translatable as _

FILE_WRITTEN = Action(
    "payment_file.written", _("Write a payment file"), _("Payments: %(count)s, %(amount)s in all.")
)
FILE_DELIVERED = Action("payment_file.delivered", _("Deliver the payment file"))
FILED = Action("instruction.filed", _("Put in a payment file"), "%(message_id)s")
ANSWER_RECEIVED = Action("bank_answer.received", _("Receive the bank's answer"), "%(sha256)s")
ANSWERED = Action("instruction.bank_answered", _("Record the bank's answer"), "%(bank_status)s")
ANSWERED_ODDLY = Action(
    "instruction.bank_answered_oddly",
    _("Set the bank's answer aside"),
    _("%(bank_status)s. %(oddity)s, so no money has moved."),
)
EXCEPTION_RAISED = Action("bank_exception.raised", _("Raise a bank exception"), "%(oddity)s")
EXCEPTION_RESOLVED = Action("bank_exception.resolved", _("Resolve the exception"), "%(note)s")
