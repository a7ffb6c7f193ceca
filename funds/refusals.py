from http import HTTPStatus

from common.phrases import translatable as _
from common.refusals import Ground, bad_input, conflict, forbidden

WRONG_ROLE = forbidden("wrong_role", _("This step is for another role: %(user_role)s."))
CUSTODIAN_ONLY = forbidden("wrong_role/custodian", _("Only the custodian can do this."))
INACTIVE = forbidden("inactive", _("This account has been closed."))
FUND_BUSY = Ground(
    "fund_busy",
    _("The fund is busy with another change. Nothing was done; try again in a moment."),
    HTTPStatus.SERVICE_UNAVAILABLE,
)

WRONG_PASSWORD = forbidden("wrong_password", _("The username or password is wrong."))
WRONG_OLD_PASSWORD = forbidden("wrong_password/current", _("That is not your current password."))
WEAK_PASSWORD = bad_input(
    "weak_password",
    _("Choose at least 12 characters that are not all digits and not a common password."),
)
LOCKED_OUT = forbidden(
    "locked_out", _("Too many wrong passwords. This account is locked for 15 minutes.")
)
WRONG_CODE = forbidden(
    "wrong_code",
    _("That code is wrong or has been used. Wait for your authenticator's next one."),
)
CODE_NEEDED = forbidden("code_required", _("Enter a one-time code from your authenticator."))
CODE_TOO_SOON = forbidden(
    "wrong_code/wait", _("After a wrong code you must wait. Try again in %(seconds)s seconds.")
)
CODES_LOCKED = forbidden(
    "locked_out/codes",
    _(
        "Too many wrong codes. Codes of this sort are refused for %(minutes)s minutes. "
        "Recovery codes and the authenticator are locked separately."
    ),
)
ALREADY_ENROLLED = conflict("already_enrolled", _("You already have an authenticator."))
SCOPE_MISSING = forbidden("scope_missing", _("This token lacks the scope: %(scope)s."))
SCOPE_NOT_YOURS = bad_input("invalid_scope", _("Choose one or more of: %(scope)s."))
BAD_LIFETIME = bad_input("invalid_lifetime", _("A token lasts from 1 to %(limit)s days."))

BAD_EMAIL = bad_input("invalid_email/person", _("Give an address such as name@example.com."))
TAKEN = conflict("already_exists", _("%(name)s is already in use."))
ROLE_NOT_AT_FIRM = bad_input("invalid_role", _("People of this firm can be: %(user_role)s."))
NOT_A_MANAGER = bad_input("invalid_firm", _("A fund must belong to a manager."))
ALREADY_INSTALLED = conflict("already_installed", _("This installation already has its custodian."))

OWN_ACCOUNT = forbidden(
    "own_account", _("This concerns your own account, so other administrators must deal with it.")
)
PERSON_INACTIVE = conflict("wrong_state/inactive", _("%(person)s has been deactivated."))
ROLE_HAS_CHANGED = conflict(
    "wrong_state/role", _("The role of %(person)s has changed since. This must be proposed anew.")
)
NOT_AN_AUDITOR = bad_input("invalid_role/auditor", _("%(person)s is not an auditor."))
NOTHING_TO_CHANGE = conflict("nothing_to_change", _("That is already so: nothing would change."))
ALREADY_PROPOSED = conflict(
    "already_proposed",
    _("A proposal for this already awaits a decision. It is listed under Administration."),
)
NOT_THE_PROPOSER = forbidden("not_the_proposer", _("Only the proposer can withdraw a proposal."))
PROPOSER_GONE = conflict(
    "proposer_gone",
    _("%(person)s, who proposed this, is no longer an administrator. It must be proposed anew."),
)
OTHER_SIDE_DECIDES = forbidden(
    "same_side", _("Your firm proposed these terms, so an administrator of the other side decides.")
)
TERMS_MOVED_ON = conflict(
    "stale_terms",
    _("Version %(version)s came into force while you were editing. Open the form again from it."),
)

INVITATION_CLOSED = Ground(
    "invitation_closed",
    _(
        "This invitation is incomplete, used, expired or cancelled. If you have chosen your "
        "password, log in. Otherwise ask an administrator for a new invitation."
    ),
    HTTPStatus.GONE,
)
WRONG_ACTIVATION_CODE = forbidden(
    "wrong_activation_code", _("That activation code is wrong. Tries left: %(tries)s.")
)
NOBODY_TO_INVITE = conflict(
    "nobody_to_invite", _("Each of the custodian's administrators has chosen a password.")
)
NOT_A_CUSTODIAN_ADMIN = bad_input(
    "invalid_role/administrator", _("%(name)s is not one of the custodian's administrators.")
)
USE_THE_PAGES = forbidden(
    "use_the_pages",
    _("Two other administrators can log in, so they must do this on the Administration pages."),
)

YEAR_ALREADY_LOADED = conflict("already_exists/year", _("%(year)s is already loaded."))
DATE_OUTSIDE_YEAR = bad_input("invalid_date/year", _("%(date)s is not in %(year)s."))
NOT_A_WEEKEND = bad_input(
    "invalid_date/weekend", _("%(date)s is a weekday or a holiday, so it cannot be a make-up day.")
)
DAY_PASSED = bad_input("date_in_past/closure", _("%(date)s has passed and cannot be closed."))
DAY_ALREADY_CLOSED = conflict("wrong_state/closed", _("%(date)s is already closed."))
