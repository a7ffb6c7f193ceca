"""On-time figures by fund and month."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from itertools import product
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils.dates import MONTHS, MONTHS_3
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_safe

from common import exports
from common.charts import Chart, Column, Part, column_chart
from common.wording import NOTHING, label, listed
from funds.models import Fund
from funds.queries import visible_funds
from funds.rules.timing import Verdict
from funds.rules.vocabulary import Role
from funds.services.work import require_role
from funds.views.request import PageRequest
from instructions.models import Instruction
from instructions.queries import timeliness as figures
from instructions.queries.timeliness import Hold, Tally
from instructions.rules.findings import Check
from portal.auditing.forms import PeriodForm

_FIGURES = [
    exports.Column(gettext_lazy("On time"), "tally.on_time", 12),
    exports.Column(gettext_lazy("Past its target"), "tally.past_target", 16),
    exports.Column(gettext_lazy("Past its cut-off"), "tally.late", 16),
    exports.Column(gettext_lazy("On-time rate, per cent"), "tally.on_time_percent"),
    exports.Column(gettext_lazy("Executed"), "tally.executed", 12),
    exports.Column(gettext_lazy("Mean delay"), "mean_delay"),
    exports.Column(gettext_lazy("Longest delay"), "longest_delay"),
    exports.Column(gettext_lazy("After arrival time"), "tally.executed_after_arrival_time"),
    exports.Column(gettext_lazy("Instructions held"), "held"),
    exports.Column(gettext_lazy("Holds by reason"), "reasons", 50),
]
_INSTRUCTION = [
    exports.Column(gettext_lazy("Instruction number"), "number"),
    exports.Column(gettext_lazy("Fund"), "fund.name", 30),
    exports.Column(gettext_lazy("Amount"), "amount"),
]
_LATE = [
    *_INSTRUCTION,
    exports.Column(gettext_lazy("Cut-off"), "cutoff_at"),
    exports.Column(gettext_lazy("Deemed received at"), "deemed_received_at"),
    exports.Column(gettext_lazy("Late by"), lambda each: _duration(each.lateness)),
    exports.Column(gettext_lazy("State"), lambda each: each.get_state_display()),
]
_SLOWEST = [
    *_INSTRUCTION,
    exports.Column(gettext_lazy("Time of execution"), "executed_at"),
    exports.Column(gettext_lazy("Custodian's delay"), lambda each: _duration(each.delay)),
]
_WORST_SHOWN = 10
_REASON_TONES = ("", "second", "third")
_OTHER_TONE = "fourth"


@dataclass
class Row:
    """Its link narrows the report to its fund, its month, or both."""

    fund: Fund | None
    month: int | None
    tally: Tally = field(default_factory=Tally)
    holds: list[Hold] = field(default_factory=list)

    @property
    def name(self) -> str:
        parts = (self.fund, self.month and MONTHS[self.month])
        return " · ".join(str(part) for part in parts if part)

    @property
    def held(self) -> int:
        return len({each.subject for each in self.holds})

    @property
    def reasons(self) -> str:
        counts = figures.by_reason(self.holds).most_common()
        return listed(f"{label(check)} {count}" for check, count in counts)

    @property
    def mean_delay(self) -> str:
        return _duration(self.tally.mean_delay)

    @property
    def longest_delay(self) -> str:
        return _duration(self.tally.longest_delay if self.tally.executed else None)


@require_safe
def timeliness(request: PageRequest) -> HttpResponseBase:
    require_role(request.user, Role.AUDITOR)
    funds = list(visible_funds(request.user))
    form = PeriodForm(funds, request.GET)
    if not form.is_valid():
        return render(request, "audit/timeliness.html", {"form": form})
    chosen = [fund for fund in funds if form.cleaned_data["fund"] in ("", fund.code)]
    scope, title = (chosen, *form.period()), _("Timeliness") + f" {form.cleaned_data['year']}"
    late, slowest = figures.late(*scope), figures.slowest(*scope)
    for name, columns, instructions in (("late", _LATE, late), ("slowest", _SLOWEST, slowest)):
        if exports.wanted(request, name):
            return exports.respond(request, title, columns, instructions)
    report = _tables(*scope)
    headings = {"months": _("Month"), "funds": _("Fund"), "cells": _("Fund and month")}
    for name, heading in headings.items():
        if exports.wanted(request, name):
            columns = [exports.Column(heading, "name", 40), *_FIGURES]
            return exports.respond(request, title, columns, report[name])
    report |= _charts(report["total"], report["months"])
    report["late"] = _worst(late, "lateness")
    report["slowest"] = _worst(slowest, "delay")
    return render(request, "audit/timeliness.html", {"form": form, **report})


def _tables(funds: list[Fund], first: date, last: date) -> dict[str, Any]:
    by_id, by_chain = {f.pk: f for f in funds}, {f.audit_key: f for f in funds}
    rows: dict[tuple[Fund | None, int | None], Row] = {}

    def rows_of(fund: Fund, month: int) -> list[Row]:
        return [rows.setdefault(key, Row(*key)) for key in product((fund, None), (month, None))]

    for (fund_id, month), tally in figures.tallies(funds, first, last).items():
        for row in rows_of(by_id[fund_id], month):
            row.tally += tally
    for hold in figures.holds(funds, first, last):
        for row in rows_of(by_chain[hold.chain], hold.month):
            row.holds.append(hold)
    ordered = sorted(rows.values(), key=lambda row: (str(row.fund or ""), row.month or 0))
    return {
        "total": rows.get((None, None), Row(None, None)),
        "months": [row for row in ordered if row.month and not row.fund],
        "funds": [row for row in ordered if row.fund and not row.month],
        "cells": [row for row in ordered if row.fund and row.month],
    }


def _worst(instructions: QuerySet[Instruction], measure: str) -> list[tuple[Instruction, str]]:
    return [(each, _duration(getattr(each, measure))) for each in instructions[:_WORST_SHOWN]]


def _charts(total: Row, months: list[Row]) -> dict[str, Any]:
    known = {row.month: row for row in months}
    year = {str(MONTHS_3[month]).title(): known.get(month, Row(None, month)) for month in MONTHS}
    holds = figures.by_reason(total.holds).most_common()
    tones = {check: tone for (check, _count), tone in zip(holds, _REASON_TONES, strict=False)}
    keys = [(label(check), tone) for check, tone in tones.items()]
    if len(holds) > len(tones):
        keys.append((_("Other reasons"), _OTHER_TONE))

    def chart(title: str, parts: Callable[[Row], list[Part]]) -> Chart:
        return column_chart(title, [Column(name, parts(row)) for name, row in year.items()])

    return {
        "verdict_chart": chart(
            _("Instructions received in each month, by verdict. The table below has the figures."),
            _verdicts,
        ),
        "delay_chart": chart(
            _("The custodian's mean delay in each month. The table below has the figures."), _delay
        ),
        "hold_chart": chart(
            _("Holds in each month, by reason. The table below has the figures."),
            partial(_holds, tones),
        ),
        "hold_keys": keys,
        "holds": holds,
        "most_holds": holds[0][1] if holds else 0,
    }


def _verdicts(row: Row) -> list[Part]:
    verdicts = [
        (Verdict.ON_TIME, row.tally.on_time, ""),
        (Verdict.PAST_TARGET, row.tally.past_target, "warn"),
        (Verdict.PAST_CUTOFF, row.tally.late, "bad"),
    ]
    return [Part(count, tone, f"{label(verdict)} {count}") for verdict, count, tone in verdicts]


def _delay(row: Row) -> list[Part]:
    seconds = (row.tally.mean_delay or timedelta()) // timedelta(seconds=1)
    return [Part(Decimal(seconds) / 60, "", row.mean_delay)]


def _holds(tones: dict[Check, str], row: Row) -> list[Part]:
    counts = figures.by_reason(row.holds)
    return [
        Part(counts[check], tones.get(check, _OTHER_TONE), f"{label(check)} {counts[check]}")
        for check in dict.fromkeys([*tones, *counts])
    ]


def _duration(length: timedelta | None) -> str:
    if length is None:
        return NOTHING
    minutes, seconds = divmod(length // timedelta(seconds=1), 60)
    hours, minutes = divmod(minutes, 60)
    if hours:
        return _("%(hours)s h %(minutes)s min") % {"hours": hours, "minutes": minutes}
    return _("%(minutes)s min %(seconds)s s") % {"minutes": minutes, "seconds": seconds}
