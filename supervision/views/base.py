"""The one pattern of a page of entries: what awaits a decision, the rest, and a form for more."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views import View
from django_stubs_ext import StrOrPromise

from common import exports
from common.exports import Column
from common.forms import Form
from common.paging import page_of
from common.refusals import NOT_FOUND
from common.views import flashing_refusals
from funds.models import Fund
from funds.queries import get_fund, one
from funds.views.request import PageRequest
from supervision.forms.entries import ConfirmAllForm, HistoryForm, StepForm
from supervision.models import Entry
from supervision.queries import entries as queries
from supervision.rules.lists import MOST_AT_ONCE
from supervision.services import deciding
from supervision.views.offers import REASONED, SERVICES, offers

DATED_COLUMNS = [
    Column(_("Proposer"), "proposed_by"),
    Column(_("Confirmed by"), "confirmed_by"),
    Column(_("In force from"), "confirmed_at"),
    Column(_("Removed at"), "removed_at"),
]


class EntriesPage(View):
    """Every form posts back to the page, so that a refusal leaves its links working."""

    model: ClassVar[type[Entry]]
    template_name: ClassVar[str]
    request: PageRequest

    def title(self) -> StrOrPromise:
        raise NotImplementedError

    def columns(self) -> Sequence[Column]:
        raise NotImplementedError

    def new_form(self, data: QueryDict | None) -> Form:
        raise NotImplementedError

    def propose(self, **values: Any) -> None:
        raise NotImplementedError

    def context(self) -> dict[str, Any]:
        return {}

    @cached_property
    def fund(self) -> Fund:
        return get_fund(self.request.user, self.kwargs["code"])

    def rows(self) -> QuerySet[Any]:
        return queries.visible(self.model, self.request.user).filter(fund=self.fund)

    def get(self, request: PageRequest, **_route: str) -> HttpResponseBase:
        if exports.wanted(request):
            rows = HistoryForm(request.GET).narrow(self.rows()).order_by("proposed_at", "key")
            columns = [*self.columns(), Column(_("State"), "standing"), *DATED_COLUMNS]
            return exports.respond(request, f"{self.fund.code} {self.title()}", columns, rows)
        return self._page()

    def post(self, request: PageRequest, **_route: str) -> HttpResponseBase:
        if (step := request.POST.get("step")) is None:
            return self._propose()
        return self._confirm_all() if step == "confirm_all" else self._take(step)

    def _propose(self) -> HttpResponseBase:
        form = self.new_form(self.request.POST)
        if form.is_valid():
            with form.showing_refusals():
                self.propose(**form.cleaned_data)
                return self._done(_("Sent. It counts once an operator confirms it."))
        return self._page(form=form)

    def _confirm_all(self) -> HttpResponseBase:
        form = ConfirmAllForm(self.request.POST)
        if not form.is_valid():
            raise NOT_FOUND()
        with flashing_refusals(self.request):
            deciding.confirm(self.model, actor=self.request.user, ids=form.cleaned_data["entries"])
            return self._done(_("Done. The page shows the result."))
        return redirect(self.request.path)

    def _take(self, step: str) -> HttpResponseBase:
        data = self.request.POST
        form = StepForm(data, step=step, entry_id=data.get("entry"), reasoned=step in REASONED)
        if step not in SERVICES or form.has_error("entry"):
            raise NOT_FOUND()
        entry = one(self.rows(), pk=form.cleaned_data["entry"])
        if form.is_valid():
            why = {"reason": form.cleaned_data["reason"]} if step in REASONED else {}
            with form.showing_refusals():
                SERVICES[step](self.model, actor=self.request.user, entry_id=entry.pk, **why)
                return self._done(_("Done. The page shows the result."))
        return self._page(refused=form)

    def _done(self, message: StrOrPromise) -> HttpResponseBase:
        messages.success(self.request, message)
        return redirect(self.request.path)

    def _page(
        self, *, form: Form | None = None, refused: StepForm | None = None
    ) -> HttpResponseBase:
        user, history = self.request.user, HistoryForm(self.request.GET)
        waiting = self.rows().filter(queries.UNDECIDED).order_by("proposed_at", "key")
        undecided = [(each, offers(user, each, refused)) for each in waiting[:MOST_AT_ONCE]]
        page = page_of(queries.numbered(history.narrow(self.rows())), self.request, key="position")
        rows = [
            (each, [] if each.removal_asked_by else offers(user, each, refused))
            for each in page.rows
        ]
        offered = [(entry, each.form) for entry, some in undecided + rows for each in some]
        if form is None and user.role in self.model.PROPOSERS:
            form = self.new_form(None)
        context = {
            "fund": self.fund,
            "title": self.title(),
            "form": form,
            "history": history,
            "undecided": undecided,
            "page": page,
            "rows": rows,
            "confirm_all": ConfirmAllForm.of(
                [entry.pk for entry, step in offered if step.initial["step"] == "confirm"]
            ),
            # Somebody else has acted meanwhile, so that its step is no longer on the page.
            "overtaken": None if any(step is refused for _entry, step in offered) else refused,
        }
        return render(self.request, self.template_name, context | self.context())
