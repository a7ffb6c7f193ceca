"""The registrar's figures with their history, typed or read from a file."""

from datetime import date

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounting.forms.settlement import FiguresForm, PreviewedForm, UploadForm
from accounting.queries import settlement as queries
from accounting.rules import registrar_table
from accounting.rules.settlement import Stream
from accounting.services import registrar
from common import clock, exports
from common.exports import Column
from common.file_checks import LARGEST_FILE
from common.paging import page_of
from common.table_preview import preview_of
from common.tables.writing import XLSX
from funds.models import Fund
from funds.queries import calendar, get_fund
from funds.rules.vocabulary import Role
from funds.services.work import require_role
from funds.views.request import PageRequest

COLUMNS = [
    Column(gettext_lazy("Application date (T)"), "trade_date", 14),
    Column(gettext_lazy("Version of the figures"), "version", 10),
    *(Column(gettext_lazy(stream.text), stream.value) for stream in Stream),
    Column(gettext_lazy("Since corrected"), "superseded", 10),
    Column(gettext_lazy("Reason for the correction"), "reason", 30),
    Column(gettext_lazy("Entered by"), "entered_by"),
    Column(gettext_lazy("Figures sent at"), "entered_at"),
]


@require_safe
def figures(request: PageRequest, code: str) -> HttpResponseBase:
    fund = get_fund(request.user, code)
    if exports.wanted(request):
        title = "{} {}".format(fund.code, _("Registrar's figures"))
        versions = queries.visible_figures(request.user).filter(fund=fund)
        return exports.respond(request, title, COLUMNS, versions.order_by("trade_date", "version"))
    return _page(request, fund, form=_form_for(request, fund))


def _form_for(request: PageRequest, fund: Fund) -> FiguresForm:
    """A link names the day, and a correction starts from the figures that it has."""
    asked = FiguresForm({"trade_date": request.GET.get("trade_date", "")})
    if not asked.is_valid():
        return FiguresForm(initial={"trade_date": _earliest_unsent(fund)})
    day = asked.cleaned_data["trade_date"]
    earlier = queries.latest_figures(fund, [day]).get(day)
    amounts = {stream.value: each for stream, each in earlier.amounts.items()} if earlier else {}
    return FiguresForm(initial={"trade_date": day, **amounts})


def _earliest_unsent(fund: Fund) -> date | None:
    unsent = queries.unsent_figures(queries.accounts_in_force().filter(fund=fund), clock.today())
    return min((day for _feed, dates in unsent for day in dates), default=None)


@require_POST
def send(request: PageRequest, code: str) -> HttpResponse:
    fund, form = get_fund(request.user, code), FiguresForm(request.POST)
    return _sent(request, fund, form) or _page(request, fund, form=form)


@require_POST
def preview(request: PageRequest, code: str) -> HttpResponse:
    fund, upload = get_fund(request.user, code), UploadForm(request.POST, request.FILES)
    if upload.is_valid():
        with upload.showing_refusals():
            require_role(request.user, Role.STAFF)
            content = upload.cleaned_data["file"].read(LARGEST_FILE + 1)
            table = registrar_table.read_figures(
                content, calendar(fund.terms.calendar), clock.today()
            )
            if table.problems:
                return _preview(request, fund, preview=preview_of(table), upload=UploadForm())
            days, form = list(map(registrar_table.figures_in, table.records)), PreviewedForm(fund)
            form.carry(days)
            return _preview(request, fund, preview=preview_of(table), form=form, days=days)
    return _page(request, fund, upload=upload)


@require_POST
def send_previewed(request: PageRequest, code: str) -> HttpResponse:
    fund = get_fund(request.user, code)
    form = PreviewedForm(fund, request.POST)
    return _sent(request, fund, form) or _preview(
        request, fund, form=form, days=form.cleaned_data.get("previewed")
    )


@require_safe
def template(request: PageRequest, code: str) -> HttpResponse:
    get_fund(request.user, code)
    content = registrar_table.template(english=get_language() == "en")
    disposition = content_disposition_header(True, "{}.xlsx".format(_("Registrar's figures")))
    return HttpResponse(content, content_type=XLSX, headers={"Content-Disposition": disposition})


def _sent(
    request: PageRequest, fund: Fund, form: FiguresForm | PreviewedForm
) -> HttpResponse | None:
    if form.is_valid():
        with form.showing_refusals():
            registrar.send_figures(
                actor=request.user,
                fund_code=fund.code,
                days=form.days(),
                reason=form.cleaned_data["reason"],
            )
            messages.success(
                request, _("The figures are with the custodian, and the days below include them.")
            )
            return redirect("accounting:settlement", fund.code)
    return None


def _preview(request: PageRequest, fund: Fund, **context: object) -> HttpResponse:
    context |= {"fund": fund, "streams": list(Stream)}
    return render(request, "accounting/settlement/preview.html", context)


def _page(
    request: PageRequest,
    fund: Fund,
    *,
    form: FiguresForm | None = None,
    upload: UploadForm | None = None,
) -> HttpResponse:
    form, upload = form or FiguresForm(), upload or UploadForm()
    context = {
        "fund": fund,
        "page": page_of(queries.visible_figures(request.user).filter(fund=fund), request),
        "streams": list(Stream),
        "form": form,
        "upload": upload,
        "shows_forms": request.user.is_manager_staff or form.is_bound or upload.is_bound,
    }
    return render(request, "accounting/settlement/figures.html", context)
