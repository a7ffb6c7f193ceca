"""What the audit trail records of net asset values, fees, settlements and dividends."""

from audit.actions import Action
from common.phrases import translatable as _

VALUATION_ENTERED = Action(
    "valuation.entered",
    _("Enter net asset value"),
    _("%(side)s: net assets of %(net_amount)s on %(date)s."),
)
VALUATION_CORRECTED = Action(
    "valuation.corrected",
    _("Correct net asset value"),
    _("%(side)s: net assets of %(net_amount)s on %(date)s. Reason: %(reason)s"),
)
VALUATION_AGREED = Action("valuation.agreed", _("Net asset value agreed"), "%(date)s")
VALUATION_DIFFERS = Action("valuation.differs", _("Net asset value differs"), "%(valuation_error)s")
VALUATION_DISPUTED = Action("valuation.disputed", _("Record valuation dispute"), "%(reason)s")
