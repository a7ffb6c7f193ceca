"""The voucher form: a new instruction, an edit, an amendment, or paper keyed by an operator."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from common.models import StoredFile
from common.refusals import KEY_REUSED, NOT_FOUND, Refusal
from common.views import flashing_refusals
from funds.queries import one
from funds.rules.vocabulary import Role
from funds.services.work import require_role
from funds.views.request import PageRequest
from funds.views.step_up import code_holds_until, require_code
from instructions.forms.voucher import (
    AmendmentForm,
    ClearingForm,
    DraftForm,
    PaperForm,
    VoucherForm,
)
from instructions.models import Instruction
from instructions.queries import lookup
from instructions.rules.content import content_digest
from instructions.rules.states import State
from instructions.services import drafting, keying, revoking, signing, templates
from instructions.services.steps import Seen, only
from instructions.views.preview import preview_of
from ledger.queries import pick_account

Save = Callable[[dict[str, Any]], Instruction]


@sensitive_post_parameters("code")
def new(request: PageRequest) -> HttpResponse:
    require_role(request.user, Role.STAFF)
    form = DraftForm(request.user, *_posted(request), initial=_starting_values(request))

    def save(typed: dict[str, Any]) -> Instruction:
        return drafting.create_draft(
            actor=request.user,
            fund_code=typed["fund"],
            content=form.content(),
            request_key=typed["request_key"],
        )

    saved = lookup.visible_templates(request.user)
    return _compose(request, form, save, title=_("New instruction"), templates=saved)


@sensitive_post_parameters("code")
def edit(request: PageRequest, pk: UUID) -> HttpResponse:
    require_role(request.user, Role.STAFF)
    original = lookup.get(request.user, pk)
    if request.method != "POST":
        drafting.EDIT.admit(original, original.digest)
    form = DraftForm(request.user, *_posted(request), fund=original.fund, initial=_values(original))

    def save(typed: dict[str, Any]) -> Instruction:
        return drafting.edit(actor=request.user, seen=seen_in(request, pk), content=form.content())

    title = _("Edit %(number)s") % {"number": original}
    return _compose(request, form, save, title=title, original=original)


@sensitive_post_parameters("code")
def amend(request: PageRequest, pk: UUID) -> HttpResponse:
    require_role(request.user, Role.STAFF)
    original = lookup.get(request.user, pk)
    initial = _values(original)
    form = AmendmentForm(request.user, *_posted(request), fund=original.fund, initial=initial)

    def save(typed: dict[str, Any]) -> Instruction:
        require_code(request, typed["code"])  # it signs the original's revocation
        return revoking.amend(
            actor=request.user,
            seen=seen_in(request, pk),
            content=form.content(),
            reason=typed["reason"],
            request_key=typed["request_key"],
        )

    title = _("Amend %(number)s") % {"number": original}
    return _compose(request, form, save, title=title, original=original)


def key_paper(request: PageRequest) -> HttpResponse:
    require_role(request.user, Role.OPERATOR)
    form = PaperForm(request.user, *_posted(request))

    def save(typed: dict[str, Any]) -> Instruction:
        return keying.key_paper(
            actor=request.user,
            fund_code=typed["fund"],
            content=form.content(),
            arrived_at=typed["arrived_at"],
            words_on_paper=typed["words_on_paper"],
            signers=form.signers(),
            request_key=typed["request_key"],
        )

    return _compose(request, form, save, title=_("Key in a paper instruction"))


def key_clearing(request: PageRequest) -> HttpResponse:
    require_role(request.user, Role.OPERATOR)
    form = ClearingForm(request.user, *_posted(request))

    def save(typed: dict[str, Any]) -> Instruction:
        return keying.key_clearing_notice(
            actor=request.user,
            fund_code=typed["fund"],
            content=form.content(),
            arrived_at=typed["arrived_at"],
            request_key=typed["request_key"],
        )

    return _compose(request, form, save, title=_("Enter a clearing house's notice"))


@require_POST
def delete_template(request: PageRequest, pk: UUID) -> HttpResponse:
    templates.delete_template(actor=request.user, template_id=pk)
    messages.success(request, _("The template is deleted."))
    return redirect("instructions:new")


def seen_in(request: PageRequest, pk: UUID) -> Seen:
    return Seen(pk, request.POST.get("digest", ""))


def _posted(request: PageRequest) -> tuple[Any, ...]:
    return (request.POST, request.FILES) if request.method == "POST" else ()


def _compose(request: PageRequest, form: VoucherForm, save: Save, **shown: Any) -> HttpResponse:
    if not request.htmx and form.is_valid():
        with form.showing_refusals():
            return redirect("instructions:detail", _save_and_submit(request, form, save).pk)
    original = shown.get("original")
    context = {
        "form": form,
        "preview": preview_of(form, request.user, original.lineage if original else None),
        "code_holds_until": code_holds_until(request),
        # An edit that was refused as stale stays so, rather than overwrite a colleague's.
        "digest": request.POST.get("digest", original.digest if original else ""),
    }
    if request.htmx:
        return render(request, "instructions/compose/typing.html", context)
    return render(request, "instructions/compose/page.html", context | shown)


def _save_and_submit(request: PageRequest, form: VoucherForm, save: Save) -> Instruction:
    submitting = "sign" in request.POST and "code" in form.fields
    if submitting:
        require_code(request, form.cleaned_data["code"])
    try:
        instruction = save(form.cleaned_data)
    except Refusal as refusal:
        if refusal.ground is KEY_REUSED:
            # They have been told. Sending it once more is then a new request.
            form.renew_hidden_fields()
        raise
    if submitting and instruction.state == State.DRAFT:
        # If this is refused the draft remains, and its page says why.
        with flashing_refusals(request):
            only(signing.submit(actor=request.user, seen=[_as_typed(form, instruction)]))
            messages.success(request, _("You have signed it. It now awaits the other signatures."))
    return instruction


def _as_typed(form: VoucherForm, draft: Instruction) -> Seen:
    """A form that is sent again finds its first draft, which a colleague may since have edited."""
    typed = form.content()
    typed = replace(typed, account=pick_account(form.accounts, typed.account).number)
    return Seen(draft.pk, content_digest(draft.number, draft.revision, typed))


def _starting_values(request: PageRequest) -> dict[str, Any]:
    if copied := _id_in(request, "copy"):
        source = lookup.get(request.user, copied)
        return {**templates.repeatable_values(source), "fund": source.fund.code}
    if chosen := _id_in(request, "template"):
        template = one(lookup.visible_templates(request.user), pk=chosen)
        return {**template.values, "fund": template.fund.code}
    return {"fund": request.GET.get("fund", "")}


def _id_in(request: PageRequest, name: str) -> UUID | None:
    try:
        return UUID(request.GET[name]) if name in request.GET else None
    except ValueError:
        raise NOT_FOUND() from None


def _values(instruction: Instruction) -> dict[str, Any]:
    ids = [UUID(each["id"]) for each in instruction.attachments]
    files = StoredFile.objects.in_bulk(ids)
    return {
        **vars(instruction.content),
        "fund": instruction.fund.code,
        "attachments": [files[pk] for pk in ids],
    }
