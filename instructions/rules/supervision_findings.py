"""What supervision before payment can find."""

from common.phrases import Phrase
from common.phrases import translatable as _
from instructions.rules.findings import Check, Effect, Finding

_PASSES, _FLAGS, _ACCEPTABLE, _HOLDS, _REJECTS = Effect
_COUNTERPARTY, _BANK, _CAP = Check.COUNTERPARTY, Check.DEPOSIT_BANK, Check.DEPOSIT_CAP
_RELATED = Check.RELATED_PARTY

_ON_LIST = _("%(name)s is on the fund's list.")
_OFF_LIST = _("%(name)s is not on the fund's list. It goes on once the list has that name.")
_OFF_LIST_REMINDER = _("%(name)s is not on the fund's list. The terms make this a reminder.")
_NO_LIST = _("%(list_kind)s: no list has ever been confirmed, so %(name)s could not be checked.")
_NO_VALUATION = _(
    "The fund has no recent valuation before %(date)s to measure this payment against."
)

COUNTERPARTY_LISTED = Finding("counterparty_listed", _ON_LIST, _COUNTERPARTY, _PASSES)
STRUCK_WHILE_LISTED = Finding(
    "counterparty_listed/then",
    _("%(name)s was removed at %(removed_at)s, but this trade of %(date)s still settles."),
    _COUNTERPARTY,
    _PASSES,
)
COUNTERPARTY_BLOCKED = Finding("counterparty_off_list", _OFF_LIST, _COUNTERPARTY, _HOLDS)
COUNTERPARTY_REMINDER = Finding(
    "counterparty_off_list/reminder", _OFF_LIST_REMINDER, _COUNTERPARTY, _ACCEPTABLE
)
NO_COUNTERPARTIES = Finding("missing_data/counterparties", _NO_LIST, _COUNTERPARTY, _ACCEPTABLE)
WHEN_STRUCK = Finding(
    "missing_data/trade_date",
    _(
        "%(name)s was removed at %(removed_at)s, and the instruction does not show "
        "whether the trade was struck before then."
    ),
    _COUNTERPARTY,
    _ACCEPTABLE,
)

BANK_LISTED = Finding("deposit_bank_listed", _ON_LIST, _BANK, _PASSES)
BANK_BLOCKED = Finding("deposit_bank_off_list", _OFF_LIST, _BANK, _HOLDS)
BANK_REMINDER = Finding("deposit_bank_off_list/reminder", _OFF_LIST_REMINDER, _BANK, _ACCEPTABLE)
NO_BANKS = Finding("missing_data/deposit_banks", _NO_LIST, _BANK, _ACCEPTABLE)

AT_ONE_BANK = Phrase(
    "cap/bank",
    _(
        "deposits at %(name)s would be %(total_amount)s (%(ahead_amount)s of it in other "
        "unpaid instructions) against %(limit_amount)s, or %(percent)s%%"
    ),
)
FIXED_TERM = Phrase(
    "cap/fixed_term",
    _(
        "fixed-term deposits would be %(total_amount)s (%(ahead_amount)s of it in other "
        "unpaid instructions) against %(limit_amount)s, or %(percent)s%%"
    ),
)
UNCAPPED = Finding("within_caps/none", _("The terms put no cap on this deposit."), _CAP, _PASSES)
WITHIN_CAPS = Finding(
    "within_caps",
    _("Within the caps on net assets of %(net_amount)s at %(date)s: %(caps)s."),
    _CAP,
    _PASSES,
)
OVER_CAP = Finding(
    "deposit_over_cap",
    _("%(excess_amount)s too much for net assets of %(net_amount)s at %(date)s: %(caps)s."),
    _CAP,
    _HOLDS,
)
NO_NET_ASSETS = Finding("missing_data/net_assets", _NO_VALUATION, _CAP, _ACCEPTABLE)

WITHIN_ASSETS = Finding(
    "within_total_assets",
    _("%(amount)s is within total assets of %(total_amount)s at %(date)s."),
    Check.IPO_ASSETS,
    _PASSES,
)
ABOVE_ASSETS = Finding(
    "ipo_above_total_assets",
    _("%(amount)s is %(excess_amount)s above total assets of %(total_amount)s at %(date)s."),
    Check.IPO_ASSETS,
    _HOLDS,
)
NO_TOTAL_ASSETS = Finding("missing_data/total_assets", _NO_VALUATION, Check.IPO_ASSETS, _ACCEPTABLE)

UNRELATED = Finding(
    "unrelated", _("It names none of the fund's related parties."), _RELATED, _PASSES
)
CONSENTED = Finding(
    "related_party_consented",
    _("%(name)s is a related party. The custodian consented at %(consented_at)s."),
    _RELATED,
    _PASSES,
)
NO_CONSENT = Finding(
    "no_consent",
    _("%(name)s is a related party. It goes on once the custodian has consented to the payment."),
    _RELATED,
    _HOLDS,
)
CONSENT_SPENT = Finding(
    "no_consent/amount",
    _(
        "%(name)s is a related party, and the custodian's consent has only %(left_amount)s left. "
        "It goes on once a consent covers the whole payment."
    ),
    _RELATED,
    _HOLDS,
)
DECLARED_RELATED = Finding(
    "no_consent/declared",
    _("The manager has declared %(name)s a related party. The custodian must decide on it."),
    _RELATED,
    _HOLDS,
)
NO_RELATED_PARTIES = Finding("missing_data/related_parties", _NO_LIST, _RELATED, _ACCEPTABLE)
RELATION_UNCHECKED = Finding("unchecked/related_parties", _NO_LIST, _RELATED, _FLAGS)

TICKET_ATTACHED = Finding(
    "deal_ticket_attached",
    _("Attached, to be compared with the payment: %(files)s."),
    Check.DEAL_TICKET,
    _PASSES,
)
NO_TICKET = Finding(
    "no_deal_ticket",
    _("No deal ticket is attached. An operator who has seen the ticket may accept it."),
    Check.DEAL_TICKET,
    _ACCEPTABLE,
)
