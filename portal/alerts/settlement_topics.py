"""What people and programs are told of net settlement, dividends and coming shortfalls."""

from common.phrases import translatable as _
from notifications.topics import Topic

_PAYABLE = _("The net redemption of %(amount)s for %(date)s is to be paid by %(due_at)s.")
_DIVIDEND = _("Record date %(record_date)s; %(cash_amount)s in cash on %(payment_date)s.")

ACCOUNT_TO_CONFIRM = Topic(
    "settlement.account_to_confirm", "", _("A clearing account awaits confirmation")
)
ACCOUNT_CONFIRMED = Topic(
    "settlement.account_confirmed",
    _("The portal settles with it from %(first_date)s."),
    _("Clearing account confirmed"),
)
ACCOUNT_DROPPED = Topic("settlement.account_dropped", "", _("Proposed clearing account dropped"))
FIGURES_CORRECTED = Topic(
    "settlement.figures_corrected",
    _("For %(date)s. Reason: %(reason)s"),
    _("The registrar's figures were corrected"),
)
FIGURES_NEEDED = Topic(
    "settlement.figures_needed",
    _(
        "Today looks like a net redemption, whose instruction is due by %(cutoff_at)s. "
        "It cannot be raised without the figures for %(date)s."
    ),
    _("Today's settlement is waiting for figures"),
    urgent=True,
)
FIGURES_OVERDUE = Topic(
    "settlement.figures_overdue",
    _("Those for %(date)s were due at %(due_at)s."),
    _("The registrar's figures are overdue"),
    urgent=True,
)
PAYMENT_NEAR = Topic(
    "settlement.payment_near", _PAYABLE, _("A net redemption is due within the hour"), urgent=True
)
PAYMENT_OVERDUE = Topic(
    "settlement.payment_overdue", _PAYABLE, _("A net redemption is overdue"), urgent=True
)
RECEIPT_OVERDUE = Topic(
    "settlement.receipt_overdue",
    _("The net subscription of %(amount)s for %(date)s was due at %(due_at)s."),
    _("A net subscription is overdue"),
    urgent=True,
)

DIVIDEND_TO_SEND = Topic(
    "dividend.to_send", _DIVIDEND, _("A dividend awaits a second person to send it")
)
DIVIDEND_TO_REVIEW = Topic("dividend.to_review", _DIVIDEND, _("A dividend awaits review"))
DIVIDEND_APPROVED = Topic("dividend.approved", _DIVIDEND, _("Dividend approved"))
DIVIDEND_DECLINED = Topic(
    "dividend.declined", _("Reason: %(reason)s"), _("Dividend declined"), urgent=True
)
DIVIDEND_WITHDRAWN = Topic("dividend.withdrawn", _("Reason: %(reason)s"), _("Dividend withdrawn"))
DIVIDEND_OVERDUE = Topic(
    "dividend.overdue", _DIVIDEND, _("A cash dividend is overdue"), urgent=True
)

SHORTFALL_AHEAD = Topic(
    "cash.shortfall_ahead",
    _("The fund is expected to be short by %(short_amount)s on %(date)s."),
    _("A shortfall is coming"),
    urgent=True,
)
