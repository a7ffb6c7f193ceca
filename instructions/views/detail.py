"""One instruction's page, and the steps taken from it."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from common.files import serve_file
from common.forms import Form
from common.models import StoredFile
from common.rates import makes_document
from common.refusals import NOT_FOUND
from common.scans import page_as_png
from funds.rules.vocabulary import Role
from funds.services.work import require_role
from funds.views.request import PageRequest
from funds.views.step_up import code_holds_until, require_code
from instructions.forms.steps import CallForm, InspectionForm
from instructions.models import Instruction
from instructions.queries import lookup, queues
from instructions.services import inspecting
from instructions.views.composing import seen_in
from instructions.views.offers import REPLY, Offer, offer_named, offers_on
from instructions.views.sheet import Sheet


@dataclass(frozen=True)
class Shown:
    offer: Offer
    form: Form

    @property
    def goes_on_to_next(self) -> bool:
        return self.offer.key == "c"


def detail(request: PageRequest, pk: UUID, refused: Shown | None = None) -> HttpResponse:
    sheet = Sheet(lookup.get(request.user, pk), request.user)
    instruction = sheet.instruction
    shown = {offer.name: _show(sheet, offer) for offer in [*offers_on(sheet), REPLY]}
    if refused:
        # Even if the step no longer applies, so that what was typed can be copied.
        shown[refused.offer.name] = refused
    context = {
        "sheet": sheet,
        "instruction": instruction,
        "reply": shown.pop(REPLY.name),
        "steps": list(shown.values()),
        "conversation": instruction.messages.select_related("author__firm", "file"),
        "corrections": instruction.fund.corrections.filter(instruction_id=instruction.pk),
        "amendments": lookup.listed(request.user).filter(replaces=pk).order_by("sequence"),
        "events": lookup.trail(instruction),
        "code_holds_until": code_holds_until(request),
        # A page that refreshed itself must not offer to sign what its reader has not seen.
        "is_outdated": request.GET.get("seen", instruction.digest) != instruction.digest,
    }
    return render(request, "instructions/detail/page.html", context)


def _show(sheet: Sheet, offer: Offer, *posted: Any) -> Shown:
    options: dict[str, Any] = {"prefix": offer.name, "initial": offer.initial(sheet)}
    form = offer.form(*posted, **options)
    if isinstance(form, CallForm) and sheet.authority:
        form.suggest(sheet.authority.phones)
    return Shown(offer, form)


@sensitive_post_parameters()
def take_step(request: PageRequest, pk: UUID, name: str) -> HttpResponse:
    sheet = Sheet(lookup.get(request.user, pk), request.user)
    offer = offer_named(name, request.user)
    if request.method != "POST":
        return redirect("instructions:detail", pk)
    shown = _show(sheet, offer, request.POST, request.FILES)
    if shown.form.is_valid():
        with shown.form.showing_refusals():
            typed = dict(shown.form.cleaned_data)
            if "code" in typed:
                require_code(request, typed.pop("code"))
            shown.offer.perform(actor=request.user, seen=seen_in(request, pk), **typed)
            messages.success(request, shown.offer.done % {"number": sheet.instruction})
            return _next_to_confirm(request) if "next" in request.POST else _back_to(pk)
    shown.form.renew_hidden_fields()
    return detail(request, pk, refused=shown)


def _back_to(pk: UUID) -> HttpResponse:
    return redirect("instructions:detail", pk)


def _next_to_confirm(request: PageRequest) -> HttpResponse:
    following = queues.desk(request.user, queues.Tab.CONFIRM).first()
    return _back_to(following.pk) if following else redirect("desk")


def inspect(request: PageRequest, pk: UUID) -> HttpResponse:
    """The seal check."""
    require_role(request.user, Role.OPERATOR)
    instruction = lookup.get(request.user, pk)
    if not instruction.attachments or (
        request.method != "POST" and not inspecting.awaits_inspection(instruction)
    ):
        return _back_to(pk)
    posted = request.POST if request.method == "POST" else None
    form = InspectionForm(inspecting.comparisons_for(instruction), posted)
    if form.is_valid():
        with form.showing_refusals():
            note = form.cleaned_data["note"]
            seen = seen_in(request, pk)
            inspecting.inspect(actor=request.user, seen=seen, agrees=form.agrees(), note=note)
            messages.success(request, _("Your comparison is recorded."))
            return _back_to(pk)
    scan = _scan_of(instruction)
    context = {
        "instruction": instruction,
        "form": form,
        "scan": scan,
        "pages": range(1, scan.pages + 1),
    }
    return render(request, "instructions/inspect.html", context)


@makes_document
def scan_page(request: PageRequest, pk: UUID, number: int) -> HttpResponse:
    scan = _scan_of(lookup.get(request.user, pk))
    return HttpResponse(page_as_png(scan, number), content_type="image/png")


def _scan_of(instruction: Instruction) -> StoredFile:
    if not instruction.attachments:
        raise NOT_FOUND()
    return lookup.file_of(instruction, UUID(instruction.attachments[0]["id"]))


def file(request: PageRequest, pk: UUID, file_id: UUID) -> FileResponse:
    return serve_file(lookup.file_of(lookup.get(request.user, pk), file_id))
