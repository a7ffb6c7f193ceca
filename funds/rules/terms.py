"""What a custody agreement settles, as data. No code branches on a preset's name."""

from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal
from typing import Any

import msgspec

from common.phrases import Labelled
from common.phrases import translatable as _
from funds.rules.calendar import Basis
from funds.rules.vocabulary import Kind


class Hours(Labelled):
    WORKING = "working", _("working hours")
    CLOCK = "clock", _("clock hours")


class Cure(Labelled):
    ON_ARRIVAL = "on_arrival", _("when the money suffices")
    ON_NOTICE = "on_notice", _("when the money suffices and the manager has said to keep it")


class NoticeEffect(Labelled):
    LATER_OF = "later_of", _("at the later of its stated time and the custodian's confirmation")
    STATED = "stated", _("at its stated time, and must be confirmed before then")
    ON_CONFIRMATION = "on_confirmation", _("when the custodian confirms it, whatever it states")


class PaperOriginal(Labelled):
    NOT_REQUIRED = "not_required", _("is not required")
    ALWAYS = "always", _("follows every notice")
    CHANGES = "changes", _("follows every change of notice")
    BEFORE_CHANGE = "before_change", _("must arrive before a change is confirmed")


class FeeSource(Labelled):
    MANAGER = "manager", _("the manager")
    STANDING_AUTHORITY = "standing_authority", _("a standing authority")


class OffList(Labelled):
    BLOCKS = "blocks", _("blocks the payment")
    REMINDER = "reminder", _("raises a reminder")


@dataclass(frozen=True)
class Cutoff:
    """A time on the payment date, or so many clock hours before one."""

    at: time
    hours_before: int = 0


@dataclass(frozen=True, kw_only=True)
class Terms:
    """Stored as JSON for good: a new field needs a default, and none is renamed.

    Rates and caps are percentages; None means that the agreement sets none.
    """

    calendar: Basis = Basis.EXCHANGE
    working_hours: tuple[tuple[time, time], ...] = (
        (time(9), time(11, 30)),
        (time(13), time(17)),
    )
    same_day_cutoff: Cutoff = Cutoff(time(15))
    lead_hours: int = 2
    lead_counted_in: Hours = Hours.WORKING
    kind_cutoffs: dict[Kind, Cutoff] = field(default_factory=dict)
    due_the_day_before: tuple[Kind, ...] = ()
    reject_past_cutoff: bool = False
    portal_signing_is_callback: bool = True

    net_redemption_paid_by: time = time(15)
    net_subscription_received_by: time = time(15)
    registrar_figures_due_by: time = time(15)
    direct_subscription_days: int = 1
    agency_subscription_days: int = 2
    redemption_days: int = 3
    switch_days: int = 3
    dividend_keeps_par: bool = True
    exchange_funding_target: time | None = None
    exchange_funded_by: time = time(10)
    cure: Cure = Cure.ON_NOTICE
    ipo_paid_last: bool = False

    notice_effect: NoticeEffect = NoticeEffect.LATER_OF
    notice_advance_days: int = 1
    paper_original: PaperOriginal = PaperOriginal.ALWAYS
    paper_original_days: int = 3

    management_rate: Decimal | None = None
    custody_rate: Decimal | None = None
    sales_service_rates: dict[str, Decimal] = field(default_factory=dict)
    fee_payment_days: int = 5
    fee_source: FeeSource = FeeSource.MANAGER
    # The first day with a net asset value. Unset, no month is taken for a short first one.
    inception_date: date | None = None
    money_style: bool = False

    fixed_term_deposit_cap: Decimal | None = None
    licensed_bank_cap: Decimal | None = None
    unlicensed_bank_cap: Decimal | None = None
    certificates_in_bank_cap: bool = False
    counterparty_off_list: OffList = OffList.BLOCKS
    deposit_bank_off_list: OffList = OffList.BLOCKS
    correction_days: int = 10
    retention_years: int = 20

    # The terms on which the agreement is silent, so that the value is the portal's own.
    portal_defaults: tuple[str, ...] = ()

    @property
    def opening(self) -> time:
        return self.working_hours[0][0]

    @property
    def close(self) -> time:
        return self.working_hours[-1][1]

    def to_json(self) -> dict[str, Any]:
        return dict(msgspec.json.decode(msgspec.json.encode(self)))

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> "Terms":
        return msgspec.convert(values, cls)
