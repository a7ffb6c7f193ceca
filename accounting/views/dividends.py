"""A fund's dividends, from proposal through review to instruction."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from accounting.forms.dividends import DividendForm, NoteForm
from accounting.models import Dividend
from accounting.queries import dividends as queries
from accounting.queries import payouts
from accounting.rules.dividends import STANDING, DividendState
from accounting.services import dividends
from audit.queries import trail_of
from common import clock, exports
from common.exports import Column
from common.forms import Form, ReasonForm
from common.paging import page_of
from funds.models import Fund, User
from funds.queries import get_fund, one
from funds.views.request import PageRequest
from instructions.models import Instruction
from instructions.rules.states import UNSENT

COLUMNS = [
    Column(_("Record date"), "record_date", 12),
    Column(_("Share class"), "share_class", 10),
    Column(_("Yuan for every 10 units"), "per_ten_units"),
    Column(_("Dividend payment date"), "payment_date", 12),
    Column(_("Cash part"), "cash_amount"),
    Column(_("Reinvested part"), "reinvested_amount"),
    Column(_("Payee of the cash part"), "payee", 30),
    Column(_("Progress of the dividend"), lambda each: DividendState(each.state)),
    Column(_("Reviewer's note"), "note", 30),
]
_FORMS: dict[str, type[Form]] = {
    "send": Form,
    "approve": NoteForm,
    "decline": ReasonForm,
    "withdraw": ReasonForm,
}
_DONE = {
    "send": _("Sent. The custodian now reviews the dividend."),
    "approve": _("Approved. Any cash part has become an instruction."),
    "decline": _("The dividend was declined, and the manager is told why."),
    "withdraw": _("The dividend was withdrawn."),
}


@require_safe
def listing(request: PageRequest, code: str) -> HttpResponseBase:
    fund = get_fund(request.user, code)
    if exports.wanted(request):
        rows = queries.visible(request.user).filter(fund=fund).order_by("record_date")
        return exports.respond(request, f"{fund.code} {_('Dividends')}", COLUMNS, rows)
    return _list(request, fund, DividendForm(fund) if request.user.is_manager_staff else None)


@require_POST
def propose(request: PageRequest, code: str) -> HttpResponse:
    fund = get_fund(request.user, code)
    form = DividendForm(fund, request.POST)
    if form.is_valid():
        with form.showing_refusals():
            dividend = dividends.propose(actor=request.user, fund_code=code, **form.arguments())
            messages.success(request, _("Proposed. A colleague must now send it to the custodian."))
            return redirect(dividend)
    return _list(request, fund, form)


def _list(request: PageRequest, fund: Fund, form: DividendForm | None) -> HttpResponse:
    page = page_of(queries.numbered(request.user, fund), request, key="position")
    raised = payouts.instructions_for([each.pk for each in page.rows])
    rows = [(each, payouts.current(raised.get(each.pk, []))) for each in page.rows]
    context = {"fund": fund, "page": page, "rows": rows, "form": form}
    return render(request, "accounting/dividends/list.html", context)


@require_safe
def detail(request: PageRequest, code: str, pk: UUID) -> HttpResponse:
    return _detail(request, code, pk, {})


@require_POST
def take_step(request: PageRequest, code: str, pk: UUID, step: str) -> HttpResponse:
    dividend = one(queries.visible(request.user), fund__code=code, pk=pk)
    form = _FORMS[step](request.POST, prefix=step)
    if form.is_valid():
        with form.showing_refusals():
            getattr(dividends, step)(actor=request.user, dividend_id=pk, **form.cleaned_data)
            messages.success(request, _DONE[step])
            return redirect(dividend)
    return _detail(request, code, pk, {step: form})


def _detail(request: PageRequest, code: str, pk: UUID, refused: dict[str, Form]) -> HttpResponse:
    dividend = one(queries.visible(request.user), fund__code=code, pk=pk)
    raised = payouts.instructions_for([pk]).get(pk, [])
    review = queries.review_of(dividend, clock.today())
    steps = _steps(request.user, dividend, payouts.current(raised), review)
    context = {
        "fund": dividend.fund,
        "dividend": dividend,
        "review": review,
        "instructions": raised,
        "forms": {step: _FORMS[step](prefix=step) for step in steps} | refused,
        "events": trail_of(dividend.audit_key, [dividend.fund.audit_key]),
    }
    return render(request, "accounting/dividends/detail.html", context)


def _steps(
    user: User, dividend: Dividend, instruction: Instruction | None, review: queries.Review
) -> list[str]:
    to_send = user.is_manager_staff and dividend.state == DividendState.PROPOSED
    to_review = user.is_operator and dividend.state == DividendState.SENT
    recallable = dividend.state in STANDING and (not instruction or instruction.state in UNSENT)
    offered = {
        "send": to_send and dividend.proposed_by != user,
        "approve": to_review and not review.objection,
        "decline": to_review,
        "withdraw": user.is_manager_staff and recallable,
    }
    return [step for step, is_open in offered.items() if is_open]
