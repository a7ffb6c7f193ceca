from audit.actions import Action
from common.phrases import translatable as _

_PAYMENT = _("%(amount)s to %(payee_name)s on %(payment_date)s.")
_REASON = "%(reason)s"
_SIGNATURE = _("As %(role)s under notice %(notice)s, through: %(channel)s.")

DRAFTED = Action("instruction.drafted", _("Draft instruction"), _PAYMENT)
PREPARED = Action("instruction.prepared", _("Prepare a draft for the manager"), _PAYMENT)
RAISED = Action(
    "instruction.raised",
    _("Raise under a standing authority"),
    _("%(amount)s to %(payee_name)s on %(payment_date)s, under %(authority)s."),
)
NOT_COVERED = Action("instruction.not_covered", _("Ask for signatures"), "%(cause)s")
EDITED = Action("instruction.edited", _("Edit instruction"), _PAYMENT)
DISCARDED = Action("instruction.discarded", _("Discard draft"))
SUBMITTED = Action("instruction.submitted", _("Submit instruction"), _SIGNATURE)
SIGNED = Action("instruction.signed", _("Sign instruction"), _SIGNATURE)
SENT_BACK = Action("instruction.sent_back", _("Send back to draft"), _REASON)
RECEIVED = Action(
    "instruction.received",
    _("Receive instruction"),
    _("Received at %(received_at)s; the cut-off is %(cutoff_at)s."),
)
SIGNED_AGAIN = Action(
    "instruction.signed_again", _("Complete new signatures"), _("Under notice %(notice)s.")
)
KEYED = Action("instruction.keyed", _("Key in from a scan"), _PAYMENT)
INSPECTED = Action(
    "instruction.inspected",
    _("Compare with the scan"),
    _("Against notice %(notice)s. Agree: %(agreeing)s. Differ: %(differing)s."),
)

VERIFIED = Action("instruction.verified", _("Pass the checks"))
HELD = Action("instruction.held", _("Hold instruction"))
RECHECKED = Action("instruction.rechecked", _("Check again"))
RESERVED = Action("instruction.reserved", _("Reserve cash"), "%(amount)s")
CURED = Action(
    "instruction.cured", _("Cure the shortfall"), _("Now deemed received at %(deemed_at)s.")
)
ACCEPTED = Action("instruction.accepted", _("Accept a hold"), _REASON)
KEPT = Action("instruction.kept", _("Keep while short of funds"))
REJECTED = Action("instruction.rejected", _("Reject instruction"))

CALLED_BACK = Action(
    "instruction.called_back", _("Record call-back"), _("With %(contact)s, on %(address)s.")
)
CONFIRMED = Action("instruction.confirmed", _("Confirm instruction"))
RELEASED = Action("instruction.released", _("Execute instruction"))
RELEASE_VOIDED = Action(
    "instruction.release_voided",
    _("Void the release"),
    _("Once the hold ends, it must be confirmed and executed again."),
)
RAIL_SET = Action("fund.rail_set", _("Change the payment rail"), _("%(rail)s: %(reason)s"))
PAYMENT_RECORDED = Action(
    "instruction.payment_recorded", _("Record the bank's reference"), "%(bank_reference)s"
)
EXECUTED = Action(
    "instruction.executed",
    _("Post the payment"),
    _("%(amount)s, bank reference %(bank_reference)s."),
)
PAYMENT_OVERDUE = Action(
    "instruction.payment_overdue",
    _("Raise an alarm"),
    _("No bank reference since %(released_at)s. Check with the bank; do not pay again."),
)
DECLARED = Action(
    "instruction.outcome_declared", _("Declare the bank's outcome"), _("%(outcome)s: %(evidence)s")
)
DECLARATION_APPROVED = Action(
    "instruction.declaration_approved", _("Approve the declaration"), "%(outcome)s"
)
DECLARATION_DECLINED = Action(
    "instruction.declaration_declined", _("Decline the declaration"), _REASON
)
DECLARATION_OVERTAKEN = Action(
    "instruction.declaration_overtaken",
    _("Void the declaration"),
    _("The bank's answer contradicts it."),
)
RETURNED = Action("instruction.returned", _("Post the returned money"))

QUERIED = Action("instruction.queried", _("Raise a query"), "%(text)s")
SUSPENDED = Action("instruction.suspended", _("Suspend instruction"), "%(text)s")
REPLIED = Action("instruction.replied", _("Write in the conversation"), "%(text)s")
QUERY_CLOSED = Action("instruction.query_closed", _("Close the query"), _REASON)

REVOCATION_SIGNED = Action(
    "instruction.revocation_signed", _("Sign revocation"), _("As %(role)s: %(reason)s")
)
REVOCATION_WITHDRAWN = Action("instruction.revocation_withdrawn", _("Withdraw revocation"), _REASON)
REVOCATION_REFUSED = Action("instruction.revocation_refused", _("Refuse revocation"), _REASON)
REVOKED = Action("instruction.revoked", _("Confirm revocation"))
AMENDED = Action("instruction.amended", _("Amend instruction"), _("To be replaced by %(number)s."))

FILE_UPLOADED = Action("instruction.file_uploaded", _("Upload a file of instructions"))
FILE_IMPORTED = Action(
    "instruction.file_imported",
    _("Import a file of instructions"),
    _("Drafts for this fund: %(count)s, %(amount)s in all."),
)

TEMPLATE_SAVED = Action("template.saved", _("Save template"), "%(name)s")
TEMPLATE_DELETED = Action("template.deleted", _("Delete template"), "%(name)s")
