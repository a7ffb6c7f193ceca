"""On-time figures by fund and month."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils.dates import MONTHS, MONTHS_3
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_safe

from common import exports
from common.charts import Column, Part, column_chart
from common.wording import NOTHING, label
from funds.models import Fund
from funds.queries import visible_funds
from funds.rules.timing import Verdict
from funds.rules.vocabulary import Role
from funds.services.work import require_role
from funds.views.request import PageRequest
from instructions.queries.timeliness import Tally, holds_by_reason, tallies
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
]


@dataclass(frozen=True)
class Row:
    name: str
    tally: Tally
    fund: str = ""  # its link narrows the report to this fund, or to this month
    month: int | None = None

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
    report = _report(funds, form) if form.is_valid() else {}
    for name, heading in (("months", _("Month")), ("funds", _("Fund"))):
        if report and exports.wanted(request, name):
            title = _("Timeliness") + f" {form.cleaned_data['year']}"
            columns = [exports.Column(heading, "name", 34), *_FIGURES]
            return exports.respond(request, title, columns, report[name])
    return render(request, "audit/timeliness.html", {"form": form, **report})


def _report(funds: list[Fund], form: PeriodForm) -> dict[str, Any]:
    funds = [fund for fund in funds if form.cleaned_data["fund"] in ("", fund.code)]
    by_fund: dict[int, Tally] = defaultdict(Tally)
    by_month: dict[int, Tally] = defaultdict(Tally)
    for (fund_id, month), tally in tallies(funds, *form.period()).items():
        by_fund[fund_id] += tally
        by_month[month] += tally
    holds = holds_by_reason(funds, *form.period())
    title = _("Instructions received in each month, by verdict. The table below has the figures.")
    return {
        "total": Row("", sum(by_fund.values(), Tally())),
        "funds": [Row(str(f), by_fund[f.pk], fund=f.code) for f in funds if f.pk in by_fund],
        "months": [Row(str(MONTHS[m]), by_month[m], month=m) for m in sorted(by_month)],
        "chart": column_chart(title, [_column(m, by_month.get(m, Tally())) for m in MONTHS]),
        "holds": holds.most_common(),
        "most_holds": max(holds.values(), default=0),
    }


def _column(month: int, tally: Tally) -> Column:
    verdicts = [
        (Verdict.ON_TIME, tally.on_time, ""),
        (Verdict.PAST_TARGET, tally.past_target, "warn"),
        (Verdict.PAST_CUTOFF, tally.late, "bad"),
    ]
    parts = [Part(count, tone, f"{label(verdict)} {count}") for verdict, count, tone in verdicts]
    return Column(str(MONTHS_3[month]).title(), parts)


def _duration(length: timedelta | None) -> str:
    if length is None:
        return NOTHING
    minutes, seconds = divmod(length // timedelta(seconds=1), 60)
    hours, minutes = divmod(minutes, 60)
    if hours:
        return _("%(hours)s h %(minutes)s min") % {"hours": hours, "minutes": minutes}
    return _("%(minutes)s min %(seconds)s s") % {"minutes": minutes, "seconds": seconds}
