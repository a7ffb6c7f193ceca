"""The simulated bank's own page, where it offers its statement."""

from datetime import date

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from banking.rules.simulated import write_camt053
from common import clock
from common.files import as_download
from common.forms import DateField, Form
from portal.demo import bank
from portal.demo.access import demo_only
from portal.demo.seeding import cast

MOST_SHOWN = 50


class DayForm(Form):
    day = DateField(label=_("Day of the statement"), required=False)


def _day(form: DayForm) -> date:
    """Today, unless an earlier day was chosen."""
    chosen: date | None = form.cleaned_data["day"] if form.is_valid() else None
    return min(chosen or clock.today(), clock.today())


@demo_only
@require_safe
def page(request: HttpRequest) -> HttpResponse:
    form = DayForm(request.GET or None, initial={"day": clock.today()})
    day = _day(form)
    handled = [each for each in bank.transfers() if each.moment.date() == day]
    context = {
        "form": form,
        "fund": cast.BY_FILE,
        "day": day,
        "statement": bank.statement(day),
        "count": len(handled),
        "transfers": handled[::-1][:MOST_SHOWN],
        "magic_words": bank.MAGIC_WORDS,
    }
    return render(request, "portal/demo_bank.html", context)


@demo_only
@require_safe
def statement(request: HttpRequest) -> FileResponse:
    statement = bank.statement(_day(DayForm(request.GET)))
    content = write_camt053(statement, created_at=clock.now())
    return as_download(content, f"{statement.reference}.camt053.xml")
