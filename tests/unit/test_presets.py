from dataclasses import fields
from datetime import time
from decimal import Decimal as D  # noqa: N817

import pytest

from funds.rules.presets import PRESETS, Preset
from funds.rules.terms import Cutoff, Terms

TEN, NOON, THREE, FOUR = time(10), time(12), time(15), time(16)
IPO, T0 = {"ipo": Cutoff(TEN)}, {"t0_settlement": Cutoff(time(14))}
ORDER = ("standard", "minsheng", "boc", "citic", "cmb", "abc")
AGREEMENTS = {
    "calendar": ["exchange"] * 6,
    "working_hours": [((time(9), time(11, 30)), (time(13), time(17)))] * 6,
    "same_day_cutoff": [*[Cutoff(THREE)] * 3, Cutoff(time(17), 2), *[Cutoff(THREE)] * 2],
    "lead_hours": [2] * 6,
    "lead_counted_in": ["working", "working", "working", "clock", "clock", "working"],
    "kind_cutoffs": [
        IPO | T0,
        IPO | T0 | {"redemption": Cutoff(TEN)},
        IPO | T0,
        {},
        IPO | {"futures_margin": Cutoff(time(15, 30), 2)},
        {},
    ],
    "due_the_day_before": [
        ("ipo",),
        ("ipo", "investment", "interbank", "deposit"),
        ("ipo",),
        *[()] * 3,
    ],
    "reject_past_cutoff": [False] * 6,
    "portal_signing_is_callback": [True] * 6,
    "net_redemption_paid_by": [THREE, NOON, FOUR, THREE, time(17), NOON],
    "net_subscription_received_by": [THREE, THREE, FOUR, THREE, THREE, THREE],
    "registrar_figures_due_by": [THREE, THREE, THREE, time(14), THREE, THREE],
    "direct_subscription_days": [1] * 6,
    "agency_subscription_days": [2] * 6,
    "redemption_days": [3] * 6,
    "switch_days": [3] * 6,
    "dividend_keeps_par": [True] * 6,
    "exchange_funding_target": [*[None] * 5, time(11, 30)],
    "exchange_funded_by": [TEN, TEN, TEN, TEN, NOON, time(13)],
    "cure": ["on_notice", "on_notice", "on_arrival", "on_arrival", "on_arrival", "on_notice"],
    "ipo_paid_last": [False, False, True, False, False, False],
    "notice_effect": ["later_of", "stated", *["later_of"] * 3, "on_confirmation"],
    "notice_advance_days": [1, 1, 1, 0, 1, 0],
    "paper_original": [
        *["always", "not_required", "changes"],
        *["not_required", "always", "before_change"],
    ],
    "paper_original_days": [3] * 6,
    "management_rate": [None, D("1.20"), D("1.20"), None, D("1.50"), D("0.27")],
    "custody_rate": [None, D("0.20"), D("0.20"), D("0.10"), D("0.25"), D("0.08")],
    "sales_service_rates": [
        *[{}, {"C": D("0.40")}, {}, {}, {"C": D("0.50")}],
        {"A": D("0.30"), "B": D("0.01"), "C": D("0.05")},
    ],
    "fee_payment_days": [5, 5, 5, 3, 5, 3],
    "fee_source": ["manager", *["manager", "standing_authority"] * 2, "manager"],
    "inception_date": [None] * 6,
    "money_style": [False] * 5 + [True],
    "fixed_term_deposit_cap": [None, None, None, None, 30, None],
    "licensed_bank_cap": [None, None, None, None, 20, 30],
    "unlicensed_bank_cap": [None, None, None, None, 5, 5],
    "counterparty_off_list": ["blocks", *["reminder"] * 5],
    "deposit_bank_off_list": ["blocks", "reminder", "reminder", "reminder", "blocks", "blocks"],
    "certificates_in_bank_cap": [False, False, False, False, True, False],
    "correction_days": [10] * 6,
    "retention_years": [20, 20, 15, 20, 20, 15],
}
SILENT_IN_ALL = {
    "calendar",
    "working_hours",
    "reject_past_cutoff",
    "portal_signing_is_callback",
    "correction_days",
}
STATED_ONLY_BY_MINSHENG = {
    *["direct_subscription_days", "agency_subscription_days", "redemption_days", "switch_days"],
    "dividend_keeps_par",
}
SILENT = {
    "standard": {"retention_years"},
    "minsheng": {"due_the_day_before", "retention_years"},
    "boc": {"cure", "counterparty_off_list", "deposit_bank_off_list"},
    "citic": {"same_day_cutoff", "lead_hours", "exchange_funded_by", "cure", "retention_years"},
    "cmb": {
        *["kind_cutoffs.futures_margin", "net_redemption_paid_by"],
        *["cure", "fee_source", "retention_years"],
    },
    "abc": {"same_day_cutoff", "lead_hours"},
}


@pytest.mark.parametrize("preset", Preset)
def test_a_preset_says_what_its_agreement_says(preset):
    terms = PRESETS[preset]
    names = [field.name for field in fields(Terms) if field.name != "portal_defaults"]

    assert {name: getattr(terms, name) for name in names} == {
        name: values[ORDER.index(preset)] for name, values in AGREEMENTS.items()
    }
    borrowed = set() if preset == "minsheng" else STATED_ONLY_BY_MINSHENG
    assert set(terms.portal_defaults) == SILENT_IN_ALL | SILENT[preset] | borrowed


@pytest.mark.parametrize("preset", Preset)
def test_terms_come_back_from_storage_unchanged(preset):
    assert Terms.from_json(PRESETS[preset].to_json()) == PRESETS[preset]
