"""A fund's fees for a month, one fee's day-by-day statement, and the fees' payees."""

from decimal import Decimal
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST, require_safe

from accounting.forms.fees import FeePayeeForm
from accounting.queries import fee_payees
from accounting.queries.fee_statements import FeeBook, Progress, Statement, fee_book
from accounting.rules.fees import Month, fees_under
from accounting.services import fee_payees as payee_services
from accounting.services import fees as services
from accounting.views.months import chosen_month, month_in_address, month_links
from common import clock, exports
from common.exports import Column
from common.forms import Form
from common.refusals import NOT_FOUND
from common.views import flashing_refusals
from funds.models import Fund
from funds.queries import get_fund, one
from funds.views.request import PageRequest
from instructions.models import Instruction
from supervision.queries import register_of

_COLUMNS = [
    Column(gettext_lazy("Accrual date"), "date", 12),
    Column(gettext_lazy("Valuation date"), "net_assets_date", 12),
    Column(gettext_lazy("Net assets"), "net_assets"),
    Column(gettext_lazy("Rate, percent a year"), "rate"),
    Column(gettext_lazy("Days in the year"), "days_in_year"),
    Column(gettext_lazy("Accrued"), "amount"),
]


def _accrued(statement: Statement) -> Decimal | None:
    if statement.progress is Progress.ACCRUING and statement.accrual:
        return statement.accrual.so_far
    return statement.accrued


_MONTH_COLUMNS = [
    Column(gettext_lazy("Type of fee"), lambda each: services.name_of(each.fee), 30),
    Column(gettext_lazy("Accrued"), _accrued),
    Column(gettext_lazy("Adjustments carried in"), "carried", 24),
    Column(gettext_lazy("Due or paid"), "due"),
    Column(gettext_lazy("Payment of the fee"), "progress", 24),
    Column(gettext_lazy("Adjustment since payment"), "adjustment", 24),
]


@require_safe
def of_fund(request: PageRequest, code: str) -> HttpResponseBase:
    fund = get_fund(request.user, code)
    if exports.wanted(request):
        _book, month, statements = _month_asked_for(request, fund)
        title = _("Fee accrual and payment") + f" {fund.code} {month}"
        return exports.respond(request, title, _MONTH_COLUMNS, statements)
    return _page(request, fund)


def _month_asked_for(request: PageRequest, fund: Fund) -> tuple[FeeBook, Month, list[Statement]]:
    book = fee_book(fund)
    month = chosen_month(request, Month.of(book.today) - 1)
    return book, month, [book.statement(fee, month) for fee in book.fees]


def _payee_form(fund: Fund, data: object = None) -> FeePayeeForm:
    fees = [fee for fee in fees_under([fund.terms]) if fee.rate_in(fund.terms) is not None]
    return FeePayeeForm(data, fees=fees, register=register_of(fund), month=Month.of(clock.today()))


def _page(request: PageRequest, fund: Fund, form: FeePayeeForm | None = None) -> HttpResponse:
    book, month, statements = _month_asked_for(request, fund)
    if form is None and request.user.is_manager_staff:
        form = _payee_form(fund)
    payees = fee_payees.current(request.user).filter(fund=fund)
    context = {
        "fund": fund,
        "statements": [(services.name_of(each.fee), each) for each in statements],
        "window": statements[0].window,
        "payees": [(services.name_of(each.fee), each) for each in payees],
        "has_rates": any(fee.rate_in(book.terms) is not None for fee in book.fees),
        "form": form,
        "button_only": Form(),
        **month_links(month, Month.of(book.today)),
    }
    return render(request, "accounting/fees/fund.html", context)


def _find(request: PageRequest, code: str, month: str, key: str) -> Statement:
    book = fee_book(get_fund(request.user, code))
    if not (fee := next((each for each in book.fees if each.key == key), None)):
        raise NOT_FOUND()
    return book.statement(fee, month_in_address(month))


@require_safe
def statement(request: PageRequest, code: str, month: str, key: str) -> HttpResponseBase:
    found = _find(request, code, month, key)
    name = services.name_of(found.fee)
    if exports.wanted(request):
        days = found.accrual.days if found.accrual else []
        return exports.respond(request, f"{name} {code} {month}", _COLUMNS, days)
    paid = found.book.paid_months(found.fee)
    context = {
        "fund": found.book.fund,
        "name": name,
        "statement": found,
        "adjusted": [each for each in paid if each.adjustment or each.carried],
        "instructions": [each for each in found.instructions if _is_shown(request, each)],
    }
    return render(request, "accounting/fees/statement.html", context)


def _is_shown(request: PageRequest, instruction: Instruction) -> bool:
    """The custodian's lists leave out what the manager has not sent."""
    return bool(instruction.received_at or request.user.at_manager or request.user.is_auditor)


@require_POST
def prepare(request: PageRequest, code: str, month: str, key: str) -> HttpResponse:
    found = _find(request, code, month, key)
    with flashing_refusals(request):
        draft = services.prepare(
            actor=request.user, fund_code=code, fee=found.fee, month=found.month
        )
        return redirect("instructions:detail", draft.pk)
    return redirect("accounting:fee_statement", code, month, key)


@require_POST
def propose_payee(request: PageRequest, code: str) -> HttpResponse:
    fund = get_fund(request.user, code)
    form = _payee_form(fund, request.POST)
    if form.is_valid():
        typed = form.cleaned_data
        with form.showing_refusals():
            payee_services.propose(
                actor=request.user,
                fund_code=code,
                fee=typed["fee"],
                payee_id=typed["payee"],
                first_month=typed["first_month"],
            )
            messages.success(request, _("Proposed. It counts once the custodian confirms it."))
            return redirect("accounting:fees", code)
    return _page(request, fund, form)


@require_POST
def confirm_payee(request: PageRequest, code: str, pk: UUID) -> HttpResponse:
    found = one(fee_payees.visible(request.user), fund__code=code, pk=pk)
    with flashing_refusals(request):
        payee_services.confirm(actor=request.user, fee_payee_id=pk)
        messages.success(request, _("Confirmed. The portal will raise this fee each month."))
    return redirect(found)


@require_POST
def end_payee(request: PageRequest, code: str, pk: UUID) -> HttpResponse:
    found = one(fee_payees.visible(request.user), fund__code=code, pk=pk)
    with flashing_refusals(request):
        payee_services.end(actor=request.user, fee_payee_id=pk)
        messages.success(request, _("The portal will raise nothing to this payee."))
    return redirect(found)
