"""Changes that one administrator proposes and another decides."""

from common.phrases import Labelled, shown_for
from common.phrases import translatable as _


class Outcome(Labelled):
    PENDING = "pending", _("Awaiting a decision")
    APPROVED = "approved", _("Proposal approved")
    DECLINED = "declined", _("Proposal declined")
    WITHDRAWN = "withdrawn", _("Proposal withdrawn")


@shown_for("access_change")
class Change(Labelled):
    """Every way in which a person can gain access."""

    ADD_PERSON = "add_person", _("Invite a person")
    CHANGE_ROLE = "change_role", _("Change role")
    REACTIVATE = "reactivate", _("Reactivate")
    RESET_CREDENTIALS = "reset_credentials", _("Reset credentials")
    ASSIGN_FUND = "assign_fund", _("Assign a fund to audit")


ENDS_IN_INVITATION = (Change.ADD_PERSON, Change.REACTIVATE, Change.RESET_CREDENTIALS)
