"""A fund's net asset values by month, one day's review, and the review across funds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST, require_safe

from accounting.forms.valuations import DateChoiceForm, DisputeForm
from accounting.models import Valuation
from accounting.queries import valuations as queries
from accounting.queries.valuations import Reviewed
from accounting.rules.fees import Month
from accounting.rules.valuations import ClassFigures, DayFigures, Review
from accounting.services import valuations as services
from accounting.views.months import chosen_month, month_links
from common import charts, clock, exports
from common.exports import Column
from common.refusals import NOT_FOUND
from funds.models import Fund
from funds.queries import calendar, get_fund, one, visible_funds
from funds.views.request import PageRequest

MOST_UNSETTLED = 200
_MOST_URGENT_FIRST = (
    Review.DIFFERS,
    Review.AWAITING_CUSTODIAN,
    Review.AWAITING_MANAGER,
    None,  # neither side has given figures
    Review.DISPUTED,
    Review.AGREED,
)


@dataclass(frozen=True)
class _Line:
    day: Reviewed
    figures: DayFigures
    share_class: str
    of_class: ClassFigures


def _lines(days: Sequence[Reviewed]) -> Iterator[_Line]:
    for day in days:
        if figures := day.figures:
            yield from (_Line(day, figures, *each) for each in figures.classes.items())


_COLUMNS = [
    Column(gettext_lazy("Fund code"), "day.valuation.fund.code", 12),
    Column(gettext_lazy("Valuation date"), "figures.date", 12),
    Column(gettext_lazy("Share class"), "share_class", 10),
    Column(gettext_lazy("Total assets"), "figures.total_assets"),
    Column(gettext_lazy("Net assets"), "of_class.net_assets"),
    Column(gettext_lazy("Units in issue"), "of_class.units"),
    Column(gettext_lazy("Unit value"), "of_class.unit_value", 12),
    Column(gettext_lazy("Income per 10,000 units"), "of_class.income"),
    Column(gettext_lazy("Seven-day yield, percent"), lambda x: x.day.yields.get(x.share_class)),
    Column(gettext_lazy("Review result"), lambda line: Review(line.day.valuation.state)),
]


@require_safe
def of_fund(request: PageRequest, code: str) -> HttpResponseBase:
    fund, today = get_fund(request.user, code), clock.today()
    rows = queries.visible(request.user).filter(fund=fund).order_by("-date")
    month = chosen_month(request, Month.of(rows.values_list("date", flat=True).first() or today))
    days = queries.reviewed(
        request.user, rows.filter(date__range=(month.first_day, month.last_day))
    )
    if exports.wanted(request):
        title = f"{_('Net asset values')} {fund.code} {month}"
        return exports.respond(request, title, _COLUMNS, list(_lines(days[::-1])))
    context = {
        "fund": fund,
        "days": days,
        "chart": _chart(fund, days[::-1]),
        "lacking": _lacking(fund, month, {day.valuation.date for day in days}, today),
        **month_links(month, Month.of(today)),
    }
    return render(request, "accounting/valuations/fund.html", context)


def _chart(fund: Fund, days: Sequence[Reviewed]) -> charts.LineChart | None:
    money_style = fund.terms.money_style
    series: dict[str, dict[str, Decimal]] = {}
    labels = [f"{day.standing.date:%m-%d}" for day in days if day.standing]
    for line in _lines([day for day in days if day.standing]):
        value = line.of_class.income if money_style else line.of_class.unit_value
        if value is not None:
            series.setdefault(line.share_class, {})[f"{line.figures.date:%m-%d}"] = value
    title = _("Income per 10,000 units") if money_style else _("Unit value")
    return charts.line_chart(title, labels, series) if series and len(labels) > 1 else None


def _lacking(fund: Fund, month: Month, given: set[date], today: date) -> list[str]:
    """Past working days for which neither side has given anything."""
    first = max(month.first_day, fund.terms.inception_date or date.min)
    working = calendar(fund.terms.calendar).working_days_from(first)
    past = [day for day in working if day <= month.last_day and day < today]
    return [f"{day:%m-%d}" for day in past if day not in given] if given else []


@require_safe
def one_day(request: PageRequest, code: str, day: str) -> HttpResponse:
    valuation = _find(request, code, day)
    return _day_page(request, valuation, DisputeForm(initial={"revision": valuation.revision}))


@require_POST
def dispute(request: PageRequest, code: str, day: str) -> HttpResponse:
    valuation = _find(request, code, day)
    form = DisputeForm(request.POST, initial={"revision": valuation.revision})
    if form.is_valid():
        with form.showing_refusals():
            typed = form.cleaned_data
            services.dispute(actor=request.user, fund_code=code, day=valuation.date, **typed)
            messages.success(request, _("Recorded. The manager's figures stand, as disputed."))
            return redirect(valuation)
    form.renew_hidden_fields()
    return _day_page(request, valuation, form)


def _find(request: PageRequest, code: str, day: str) -> Valuation:
    try:
        return one(queries.visible(request.user), fund__code=code, date=date.fromisoformat(day))
    except ValueError:
        raise NOT_FOUND() from None


def _day_page(request: PageRequest, valuation: Valuation, form: DisputeForm) -> HttpResponse:
    (day,) = queries.reviewed(request.user, [valuation])
    may_dispute = request.user.is_operator and valuation.state == Review.DIFFERS
    context = {
        "fund": valuation.fund,
        "valuation": valuation,
        "day": day,
        "history": queries.history(request.user, valuation),
        "dispute_form": form if may_dispute or form.is_bound else None,
    }
    return render(request, "accounting/valuations/day.html", context)


@require_safe
def across_funds(request: PageRequest) -> HttpResponse:
    form, rows = DateChoiceForm(request.GET), queries.visible(request.user)
    chosen = form.cleaned_data["date"] if form.is_valid() else None
    chosen = chosen or rows.order_by("date").values_list("date", flat=True).last() or clock.today()
    by_fund = {
        day.valuation.fund_id: day
        for day in queries.reviewed(request.user, rows.filter(date=chosen))
    }
    funds = [(fund, by_fund.get(fund.pk)) for fund in visible_funds(request.user)]
    unsettled = queries.unsettled(request.user)
    context = {
        "form": form if form.errors else DateChoiceForm(initial={"date": chosen}),
        "date": chosen,
        "funds": sorted(funds, key=lambda each: _urgency(each[1])),
        "unsettled": unsettled[:MOST_UNSETTLED],
        "unsettled_count": unsettled.count(),
    }
    return render(request, "accounting/valuations/review.html", context)


def _urgency(day: Reviewed | None) -> int:
    return _MOST_URGENT_FIRST.index(Review(day.valuation.state) if day else None)
