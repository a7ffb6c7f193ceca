"""What the checks on a fee instruction can find."""

from common.phrases import translatable as _
from instructions.rules.findings import Check, Effect, Finding

AS_ACCRUED = Finding(
    "fee_as_accrued",
    _("It equals the %(accrued_amount)s accrued in %(month)s."),
    Check.FEE,
    Effect.PASSES,
)
AS_ADJUSTED = Finding(
    "fee_as_accrued/adjusted",
    _(
        "It equals the %(accrued_amount)s accrued in %(month)s, with an adjustment of "
        "%(carried_amount)s for earlier months."
    ),
    Check.FEE,
    Effect.PASSES,
)
OUTSIDE_WINDOW = Finding(
    "fee_outside_window",
    _(
        "The amount is right, but %(payment_date)s is not among the first %(days)s working days "
        "after %(month)s."
    ),
    Check.FEE,
    Effect.FLAGS,
)
ON_DISPUTED_VALUES = Finding(
    "fee_on_disputed_values",
    _("The amount is right by the manager's net assets, which are disputed on: %(date)s."),
    Check.FEE,
    Effect.FLAGS,
)
ON_DIFFERING_VALUES = Finding(
    "fee_on_disputed_values/differing",
    _("The amount is right by the net assets agreed earlier. The sides now differ on: %(date)s."),
    Check.FEE,
    Effect.FLAGS,
)
BEFORE_FIRST_MONTH = Finding(
    "fee_before_first_month",
    _(
        "The amount is right, but %(month)s is before the first month that is paid through the "
        "portal. Make sure that it was not paid elsewhere."
    ),
    Check.FEE,
    Effect.HOLDS_UNLESS_ACCEPTED,
)
MISMATCH = Finding(
    "fee_mismatch",
    _(
        "%(due_amount)s is due for %(month)s, and this instruction differs by "
        "%(difference_amount)s. Amend it to the amount on the fee statement."
    ),
    Check.FEE,
    Effect.HOLDS,
)
UNKNOWN_CLASS = Finding(
    "fee_mismatch/share_class",
    _("“%(share_class)s” names no share class. Amend it to one capital letter, such as C."),
    Check.FEE,
    Effect.HOLDS,
)
UNCHECKED = Finding(
    "missing_data/fee",
    _("The amount could not be checked. %(cause)s"),
    Check.FEE,
    Effect.HOLDS_UNLESS_ACCEPTED,
)
CLAIMED = Finding(
    "fee_repeated/open",
    _(
        "%(number)s is already paying this fee for %(month)s. "
        "This one goes on only if that ends unpaid."
    ),
    Check.FEE,
    Effect.HOLDS,
)
PAID = Finding(
    "fee_repeated",
    _("%(number)s paid this fee for %(month)s, and a month's fee is paid once."),
    Check.FEE,
    Effect.REJECTS,
)

AGREED_PAYEE = Finding(
    "fee_payee",
    _("It goes to the account that was confirmed for this fee."),
    Check.FEE_PAYEE,
    Effect.PASSES,
)
OTHER_PAYEE = Finding(
    "unregistered_payee/fee",
    _("The account confirmed for this fee is another: that of %(payee_name)s."),
    Check.FEE_PAYEE,
    Effect.HOLDS_UNLESS_ACCEPTED,
)
PAYEE_ENDED = Finding(
    "unregistered_payee/fee_ended",
    _("The payee confirmed for this fee has been ended, and no other has been confirmed."),
    Check.FEE_PAYEE,
    Effect.HOLDS_UNLESS_ACCEPTED,
)
