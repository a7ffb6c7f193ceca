"""Starting points for a fund's terms.

`standard` is a blend. Each other follows one published agreement of that custodian, and is not
that bank's own statement.
"""

from dataclasses import replace
from datetime import time
from decimal import Decimal

from common.phrases import Labelled, shown_for
from common.phrases import translatable as _
from funds.rules.terms import (
    Cure,
    Cutoff,
    FeeSource,
    Hours,
    NoticeEffect,
    OffList,
    PaperOriginal,
    Terms,
)
from funds.rules.vocabulary import Kind


@shown_for("preset")
class Preset(Labelled):
    STANDARD = "standard", _("Standard")
    MINSHENG = "minsheng", _("China Minsheng Bank")
    BOC = "boc", _("Bank of China")
    CITIC = "citic", _("China CITIC Bank")
    CMB = "cmb", _("China Merchants Bank")
    ABC = "abc", _("Agricultural Bank of China")


_SILENT_IN_ALL = (
    "calendar",
    "working_hours",
    "reject_past_cutoff",
    "portal_signing_is_callback",
    "correction_days",
)
# Only China Minsheng Bank's agreement states these.
_SETTLEMENT = (
    "direct_subscription_days",
    "agency_subscription_days",
    "redemption_days",
    "switch_days",
    "dividend_keeps_par",
)

_STANDARD = Terms(
    kind_cutoffs={Kind.IPO: Cutoff(time(10)), Kind.T0_SETTLEMENT: Cutoff(time(14))},
    due_the_day_before=(Kind.IPO,),
    portal_defaults=(*_SILENT_IN_ALL, *_SETTLEMENT, "retention_years"),
)

PRESETS = {
    Preset.STANDARD: _STANDARD,
    Preset.MINSHENG: replace(
        _STANDARD,
        kind_cutoffs={**_STANDARD.kind_cutoffs, Kind.REDEMPTION: Cutoff(time(10))},
        due_the_day_before=(Kind.IPO, Kind.INVESTMENT, Kind.INTERBANK, Kind.DEPOSIT),
        net_redemption_paid_by=time(12),
        notice_effect=NoticeEffect.STATED,
        paper_original=PaperOriginal.NOT_REQUIRED,
        management_rate=Decimal("1.20"),
        custody_rate=Decimal("0.20"),
        sales_service_rates={"C": Decimal("0.40")},
        counterparty_off_list=OffList.REMINDER,
        deposit_bank_off_list=OffList.REMINDER,
        portal_defaults=(*_SILENT_IN_ALL, "due_the_day_before", "retention_years"),
    ),
    Preset.BOC: replace(
        _STANDARD,
        net_redemption_paid_by=time(16),
        net_subscription_received_by=time(16),
        cure=Cure.ON_ARRIVAL,
        ipo_paid_last=True,
        paper_original=PaperOriginal.CHANGES,
        management_rate=Decimal("1.20"),
        custody_rate=Decimal("0.20"),
        fee_source=FeeSource.STANDING_AUTHORITY,
        counterparty_off_list=OffList.REMINDER,
        deposit_bank_off_list=OffList.REMINDER,
        retention_years=15,
        portal_defaults=(
            *_SILENT_IN_ALL,
            *_SETTLEMENT,
            "cure",
            "counterparty_off_list",
            "deposit_bank_off_list",
        ),
    ),
    Preset.CITIC: Terms(
        same_day_cutoff=Cutoff(time(17), hours_before=2),
        lead_counted_in=Hours.CLOCK,
        registrar_figures_due_by=time(14),
        cure=Cure.ON_ARRIVAL,
        notice_advance_days=0,
        paper_original=PaperOriginal.NOT_REQUIRED,
        custody_rate=Decimal("0.10"),
        fee_payment_days=3,
        counterparty_off_list=OffList.REMINDER,
        deposit_bank_off_list=OffList.REMINDER,
        portal_defaults=(
            *_SILENT_IN_ALL,
            *_SETTLEMENT,
            "same_day_cutoff",
            "lead_hours",
            "exchange_funded_by",
            "cure",
            "retention_years",
        ),
    ),
    Preset.CMB: Terms(
        lead_counted_in=Hours.CLOCK,
        kind_cutoffs={
            Kind.IPO: Cutoff(time(10)),
            Kind.FUTURES_MARGIN: Cutoff(time(15, 30), hours_before=2),
        },
        net_redemption_paid_by=time(17),
        exchange_funded_by=time(12),
        cure=Cure.ON_ARRIVAL,
        management_rate=Decimal("1.50"),
        custody_rate=Decimal("0.25"),
        sales_service_rates={"C": Decimal("0.50")},
        fee_source=FeeSource.STANDING_AUTHORITY,
        fixed_term_deposit_cap=Decimal(30),
        licensed_bank_cap=Decimal(20),
        unlicensed_bank_cap=Decimal(5),
        certificates_in_bank_cap=True,
        counterparty_off_list=OffList.REMINDER,
        portal_defaults=(
            *_SILENT_IN_ALL,
            *_SETTLEMENT,
            "kind_cutoffs.futures_margin",
            "net_redemption_paid_by",
            "cure",
            "fee_source",
            "retention_years",
        ),
    ),
    Preset.ABC: Terms(
        net_redemption_paid_by=time(12),
        exchange_funding_target=time(11, 30),
        exchange_funded_by=time(13),
        notice_effect=NoticeEffect.ON_CONFIRMATION,
        notice_advance_days=0,
        paper_original=PaperOriginal.BEFORE_CHANGE,
        management_rate=Decimal("0.27"),
        custody_rate=Decimal("0.08"),
        sales_service_rates={"A": Decimal("0.30"), "B": Decimal("0.01"), "C": Decimal("0.05")},
        fee_payment_days=3,
        money_style=True,
        licensed_bank_cap=Decimal(30),
        unlicensed_bank_cap=Decimal(5),
        counterparty_off_list=OffList.REMINDER,
        retention_years=15,
        portal_defaults=(*_SILENT_IN_ALL, *_SETTLEMENT, "same_day_cutoff", "lead_hours"),
    ),
}
