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

_FEE_PAYEE = _("%(fee_type)s to %(payee_name)s, from %(month)s.")

FEE_PAYEE_PROPOSED = Action("fee.payee_proposed", _("Propose fee payee"), _FEE_PAYEE)
FEE_PAYEE_CONFIRMED = Action("fee.payee_confirmed", _("Confirm fee payee"), _FEE_PAYEE)
FEE_PAYEE_ENDED = Action("fee.payee_ended", _("End fee payee"), _FEE_PAYEE)
FEE_RAISED = Action(
    "fee.raised", _("Raise fee instruction"), _("%(fee_type)s for %(month)s: %(amount)s.")
)

_CLEARING = _("%(payee_name)s, account %(payee_account)s, from %(date)s.")
_DIVIDEND = _(
    "Class %(share_class)s, %(per_ten_units)s yuan for every 10 units: "
    "%(cash_amount)s in cash and %(reinvested_amount)s reinvested."
)

CLEARING_PROPOSED = Action("clearing_account.proposed", _("Propose clearing account"), _CLEARING)
CLEARING_CONFIRMED = Action("clearing_account.confirmed", _("Confirm clearing account"), _CLEARING)
CLEARING_DROPPED = Action("clearing_account.dropped", _("Drop clearing account"), _CLEARING)
FIGURES_SENT = Action("registrar_figures.sent", _("Send the registrar's figures"), "%(date)s")
FIGURES_CORRECTED = Action(
    "registrar_figures.corrected",
    _("Correct the registrar's figures"),
    _("For %(date)s. Reason: %(reason)s"),
)
NET_FIXED = Action(
    "settlement.netted",
    _("Work out a day's net"),
    _("The net for %(date)s is %(net_amount)s; payable is negative."),
)
PAYOUT_RAISED = Action(
    "payout.raised", _("Assign an instruction to what is owed"), _("%(number)s pays %(amount)s.")
)
DIVIDEND_PROPOSED = Action("dividend.proposed", _("Propose dividend"), _DIVIDEND)
DIVIDEND_SENT = Action("dividend.sent", _("Send dividend for review"))
DIVIDEND_APPROVED = Action(
    "dividend.approved", _("Approve dividend"), _("Reviewer's note: %(note)s")
)
DIVIDEND_DECLINED = Action("dividend.declined", _("Decline dividend"), "%(reason)s")
DIVIDEND_WITHDRAWN = Action("dividend.withdrawn", _("Withdraw dividend"), "%(reason)s")
