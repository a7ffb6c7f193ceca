from common.phrases import translatable as _
from common.refusals import bad_input, conflict, forbidden

MANAGER_ONLY = forbidden("wrong_role/manager", _("Only the manager can do this."))
NO_FUNDS = bad_input("required/funds", _("Choose at least one fund."))
NOT_STAFF = bad_input(
    "invalid_signatories/staff", _("%(person)s is not among this manager's active staff.")
)
NOT_A_PICTURE = bad_input("file_type/specimen", _("A specimen must be a JPEG or PNG image."))
ATTORNEY_REQUIRED = bad_input(
    "power_of_attorney_required",
    _("A delegate signed the notice, so attach their power of attorney."),
)
DELEGATE_REQUIRED = bad_input(
    "required/delegate", _("A power of attorney is attached, so name the delegate who signed.")
)
NOT_AT_THIS_STEP = conflict(
    "wrong_state/notice", _("The notice is not at this step. The page now shows where it stands.")
)
UNAUTHORIZED_CONTACT = bad_input(
    "unauthorized_contact", _("Use one of the authorized contacts: %(contacts)s.")
)
CALL_TIME = bad_input(
    "invalid_call_time", _("The call-back must lie between the sending, at %(sent_at)s, and now.")
)
SHORT_NOTICE = conflict(
    "short_notice",
    _(
        "This change was sent with less notice than the terms of %(funds)s require. "
        "To confirm it, waive the period and give a reason."
    ),
)
ORIGINAL_FIRST = conflict(
    "original_required",
    _("The terms of %(funds)s require the paper original before a change is confirmed."),
)
NOT_A_SIGNATORY = conflict(
    "wrong_state/signatory", _("%(person)s is not a signatory, or is already suspended.")
)
STANDING_NOT_AT_THIS_STEP = conflict(
    "wrong_state/standing",
    _("The standing authority is not at this step. The page now shows where it stands."),
)
