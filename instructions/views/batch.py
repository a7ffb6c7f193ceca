"""One step on many instructions: see the exact set with its count and total, then act on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.debug import sensitive_post_parameters

from common import exports
from common.forms import Form
from common.money import format_amount
from common.refusals import NOT_FOUND
from common.table_preview import preview_of
from funds.rules.vocabulary import Rail
from funds.services.work import require_role
from funds.views.request import PageRequest
from funds.views.step_up import code_holds_until, require_code
from instructions import refusals
from instructions.forms.batch import (
    ReferencesForm,
    ReferenceTableForm,
    as_token,
    read_stated,
    read_tokens,
)
from instructions.models import Import, Instruction
from instructions.queries import imports, lookup
from instructions.queries.cautions import cautions
from instructions.queries.queues import Tab
from instructions.rules.reading.references import references_in
from instructions.services.steps import LARGEST_BATCH, Outcome, check_stated, total_of
from instructions.views.batch_steps import MOST_SHOWN, STEPS, BatchStep

_REFERENCE_COLUMNS = [
    exports.Column(gettext_lazy("Instruction number"), "number"),
    exports.Column(gettext_lazy("Amount"), "amount"),
    exports.Column(gettext_lazy("Bank reference"), lambda each: "", 36),
]


@sensitive_post_parameters("code")
def batch(request: PageRequest, name: str) -> HttpResponse:
    page = _Page.of(request, name)
    step, actor = page.step, request.user
    if request.method != "POST":
        return page.review(step.takeable(actor, page.source))
    seen = read_tokens(request.POST.getlist("seen"))
    form = None
    if "act" in request.POST:
        form = page.form([each.id for each in seen], posted=True)
        if form.is_valid():
            with form.showing_refusals():
                check_stated(step.step, actor, seen, read_stated(request.POST))
                if "code" in form.fields:
                    require_code(request, form.cleaned_data["code"])
                return page.report(step.perform(actor, seen, form))
    found = lookup.with_details(lookup.visible(actor)).in_bulk([each.id for each in seen])
    same = [found[pk] for pk, digest in dict(seen).items() if _is_as_seen(found.get(pk), digest)]
    changed = len(dict(seen)) - len(same)
    return page.review(same if form else same[: step.largest], form=form, changed=changed)


def _is_as_seen(instruction: Instruction | None, digest: str) -> bool:
    return instruction is not None and instruction.digest == digest


def reference_table(request: PageRequest) -> HttpResponseBase:
    """The table only chooses the payments and fills in their references. The review follows."""
    page = _Page.of(request, "record-payment")
    waiting = page.step.waiting(request.user, page.source)
    if exports.wanted(request):
        return exports.respond(request, _("Bank references"), _REFERENCE_COLUMNS, waiting)
    is_post, preview = request.method == "POST", None
    form = ReferenceTableForm(request.POST, request.FILES) if is_post else ReferenceTableForm()
    if form.is_valid():
        with form.showing_refusals():
            table = form.table()
            references = references_in(table, dict(waiting.values_list("number", "amount")))
            if len(references) > LARGEST_BATCH:
                raise refusals.BATCH_SIZE(limit=LARGEST_BATCH)
            if not table.problems:
                named = list(waiting.filter(number__in=references))
                listed = {each.pk: references[each.number] for each in named}
                return page.review(named, listed=listed)
            preview = preview_of(table)
    context = {"form": form, "preview": preview, "count": waiting.count(), "page": page}
    return render(request, "instructions/batch/references.html", context)


@dataclass(frozen=True)
class _Page:
    request: PageRequest
    name: str
    step: BatchStep
    source: Import | None  # the import that the person came from, and goes back to

    @classmethod
    def of(cls, request: PageRequest, name: str) -> "_Page":
        if name not in STEPS:
            raise NOT_FOUND()
        require_role(request.user, *STEPS[name].step.roles)
        try:
            import_id = UUID(request.GET["import"]) if "import" in request.GET else None
        except ValueError:
            raise NOT_FOUND() from None
        source = imports.get(request.user, import_id) if import_id else None
        return cls(request, name, STEPS[name], source)

    @property
    def query(self) -> str:
        return f"?import={self.source.pk}" if self.source else ""

    @property
    def onward(self) -> str:
        if self.source:
            return reverse("instructions:import", args=[self.source.pk])
        return reverse("desk" if self.request.user.is_operator else "home") + self.step.then

    def form(
        self, ids: Sequence[UUID], *, posted: bool, listed: Mapping[UUID, str] | None = None
    ) -> Form:
        data = self.request.POST if posted else None
        if self.step.form is ReferencesForm:
            return ReferencesForm(ids, data, listed=listed)
        return self.step.form(data)

    def review(
        self,
        instructions: Sequence[Instruction],
        *,
        form: Form | None = None,
        listed: Mapping[UUID, str] | None = None,
        changed: int = 0,
    ) -> HttpResponse:
        unusual = cautions(instructions)
        form = form or self.form([each.pk for each in instructions], posted=False, listed=listed)
        shown = sorted(instructions, key=lambda each: not unusual[each.pk])[:MOST_SHOWN]
        rows = [
            (
                each,
                unusual[each.pk],
                *(form.entry(each) if isinstance(form, ReferencesForm) else (None, "")),
            )
            for each in shown
        ]
        context = {
            "page": self,
            "step": self.step,
            "form": form,
            "rows": rows,
            "takes_references": isinstance(form, ReferencesForm),
            "tokens": " ".join(as_token(each) for each in instructions),
            "count": len(instructions),
            "total": total_of(instructions),
            "is_capped": len(instructions) == self.step.largest and not listed,
            "unusual_count": sum(bool(lines) for lines in unusual.values()),
            "not_shown": len(instructions) - len(rows),
            "changed": changed,
            "code_holds_until": code_holds_until(self.request),
        }
        return render(self.request, "instructions/batch/review.html", context)

    def report(self, outcomes: Sequence[Outcome]) -> HttpResponse:
        done = [each.instruction for each in outcomes if each.instruction and not each.refusal]
        refused = [each for each in outcomes if each.refusal]
        summary = _("%(step)s: %(count)s done, %(total)s in all.") % {
            "step": self.step.title,
            "count": len(done),
            "total": format_amount(total_of(done)),
        }
        onward = self.onward
        if not self.source and done and all(each.rail == Rail.ISO20022 for each in done):
            onward = f"{reverse('desk')}?tab={Tab.FILED}"
        if not refused:
            messages.success(self.request, summary)
            return redirect(onward)
        shown = refused[:MOST_SHOWN]
        context = {
            "step": self.step,
            "summary": summary,
            "refused": shown,
            "refused_count": len(refused),
            "done": done[: MOST_SHOWN - len(shown)],
            "not_shown": max(len(outcomes) - MOST_SHOWN, 0),
            "onward": onward,
        }
        return render(self.request, "instructions/batch/outcomes.html", context)
