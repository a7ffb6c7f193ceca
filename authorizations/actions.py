from audit.actions import Action
from common.phrases import translatable as _

PREPARED = Action("notice.prepared", _("Prepare notice"))
SENT = Action("notice.sent", _("Send notice"))
CALLED_BACK = Action(
    "notice.called_back", _("Record notice call-back"), _("With %(contact)s, on %(address)s.")
)
CONFIRMED = Action("notice.confirmed", _("Confirm notice"), _("Takes effect at %(effective_at)s."))
PERIOD_WAIVED = Action("notice.period_waived", _("Waive the advance period"), "%(reason)s")
DECLINED = Action("notice.declined", _("Decline notice"), "%(reason)s")
WITHDRAWN = Action("notice.withdrawn", _("Withdraw notice"), "%(reason)s")
REVISED = Action("notice.revised", _("Revise notice"), _("Replaced by %(notice)s before sending."))
ORIGINAL_RECEIVED = Action("notice.original_received", _("Log the paper original"))
ORIGINAL_DIFFERS = Action(
    "notice.original_differs",
    _("Log a paper original that differs"),
    _("The received copy governs. Difference: %(difference)s"),
)
SPECIMEN_VIEWED = Action("notice.specimen_viewed", _("View specimen"), "%(shows)s · %(file)s")
SUSPENDED = Action("signatory.suspended", _("Suspend signatory"), _("%(person)s: %(reason)s"))

STANDING_PREPARED = Action("standing.prepared", _("Prepare standing authority"))
STANDING_SENT = Action("standing.sent", _("Send standing authority"))
STANDING_CALLED_BACK = Action(
    "standing.called_back", _("Record standing authority call-back"), CALLED_BACK.detail
)
STANDING_CONFIRMED = Action("standing.confirmed", _("Confirm standing authority"), CONFIRMED.detail)
STANDING_DECLINED = Action("standing.declined", _("Decline standing authority"), "%(reason)s")
STANDING_WITHDRAWN = Action("standing.withdrawn", _("Withdraw standing authority"), "%(reason)s")
STANDING_ENDED = Action("standing.ended", _("End standing authority"), "%(reason)s")
STANDING_VIEWED = Action("standing.viewed", _("View a standing authority's paper"), "%(file)s")
