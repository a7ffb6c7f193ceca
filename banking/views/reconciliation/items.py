"""One bank line or book entry, and the steps that resolve it."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from banking.forms.reconciliation import MatchForm
from banking.models import Item
from banking.queries import reconciliation as queries
from banking.rules.reconciliation import Basis
from banking.services import breaks
from common.forms import Form, ReasonForm
from common.paging import PAGE_SIZE
from common.views import flashing_refusals
from funds.views.request import PageRequest


@require_safe
def item(request: PageRequest, pk: int) -> HttpResponse:
    return _page(request, queries.get_item(request.user, pk), {})


@require_POST
def enter(request: PageRequest, pk: int) -> HttpResponse:
    with flashing_refusals(request):
        breaks.enter_proposal(actor=request.user, item_id=pk)
        messages.success(request, _("Entered. It counts once another operator approves it."))
    return redirect("reconciliation:item", pk)


@require_POST
def match(request: PageRequest, pk: int) -> HttpResponse:
    form = MatchForm(_candidates(queries.get_item(request.user, pk)), request.POST)
    return _step(request, pk, form, breaks.match, _("Matched."))


@require_POST
def unmatch(request: PageRequest, pk: int) -> HttpResponse:
    form = ReasonForm(request.POST, prefix="unmatch")
    return _step(request, pk, form, breaks.unmatch, _("The match is undone."))


@require_POST
def explain(request: PageRequest, pk: int) -> HttpResponse:
    form = ReasonForm(request.POST, prefix="explain")
    done = _("Explained. Both sides see the explanation when they sign off.")
    return _step(request, pk, form, breaks.explain, done)


def _step(
    request: PageRequest, pk: int, form: Form, service: Callable[..., Item], done: str
) -> HttpResponse:
    if form.is_valid():
        with form.showing_refusals():
            changed = service(actor=request.user, item_id=pk, **form.cleaned_data)
            messages.success(request, done)
            return redirect(changed)
    return _page(request, queries.get_item(request.user, pk), {str(form.prefix): form})


def _candidates(shown: Item) -> list[Item]:
    return list(queries.candidates(shown)[: queries.MOST_CANDIDATES])


def _page(request: PageRequest, shown: Item, refused: dict[str, Form]) -> HttpResponse:
    user, forms = request.user, dict[str, Form]()
    is_open = user.is_operator and not (shown.match or shown.awaits_approval)
    candidates = _candidates(shown) if is_open or "match" in refused else []
    if candidates:
        forms["match"] = MatchForm(candidates)
    if is_open and shown.is_unresolved:
        forms["explain"] = ReasonForm(prefix="explain")
    if user.is_operator and shown.match and shown.match.basis != Basis.BOOKED:
        forms["unmatch"] = ReasonForm(prefix="unmatch")
    partners = queries.items(user).filter(match=shown.match).exclude(pk=shown.pk)
    context = {
        "item": shown,
        "fund": shown.account.fund,
        "day": queries.days(user).filter(account=shown.account, date=shown.date).first(),
        "partners": partners.order_by("pk")[:PAGE_SIZE] if shown.match else [],
        "candidates": candidates,
        "forms": forms | refused,
    }
    return render(request, "reconciliation/item.html", context)
