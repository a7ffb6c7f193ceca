"""Importing a file: its upload, its preview, and then the progress of its instructions."""

from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from common import exports, wording
from common.exports import Column
from common.files import as_download, serve_file
from common.paging import page_of
from common.refusals import KEY_REUSED, Refusal
from common.table_preview import Preview
from common.views import flashing_refusals
from funds.queries import one
from funds.views.request import PageRequest
from instructions.forms.imports import ConfirmationForm, UploadForm
from instructions.models import Import
from instructions.queries import imports
from instructions.rules.importing import PREVIEW_CHANGED, ImportState
from instructions.rules.reading.template import template
from instructions.rules.states import State
from instructions.services import importing
from instructions.views import batch_steps, listing

_COLUMNS = [
    Column(gettext_lazy("File of instructions"), "file.name", 40),
    Column(gettext_lazy("State"), lambda each: ImportState(each.state)),
    Column(gettext_lazy("Uploaded by"), "uploaded_by.name"),
    Column(gettext_lazy("Firm"), "uploaded_by.firm", 30),
    Column(gettext_lazy("Uploaded at"), "uploaded_at"),
    Column(gettext_lazy("Imported at"), "imported_at"),
    Column(gettext_lazy("Digest of the file"), "file.sha256", 66),
]


def start(request: PageRequest) -> HttpResponseBase:
    user = request.user
    if exports.wanted(request):
        rows = imports.visible(user).defer("report").order_by("-uploaded_at")
        return exports.respond(request, _("Imports"), _COLUMNS, rows)
    is_post = request.method == "POST"
    form = UploadForm(user, request.POST, request.FILES) if is_post else UploadForm(user)
    if form.is_valid():
        typed = form.cleaned_data
        with form.showing_refusals():
            try:
                source = importing.upload(
                    actor=user,
                    name=typed["file"].name,
                    content=typed["file"].content,
                    fund_code=typed["fund"],
                    request_key=typed["request_key"],
                )
            except Refusal as refusal:
                if refusal.ground is KEY_REUSED:
                    form.renew_hidden_fields()
                raise
            return redirect("instructions:import", source.pk)
    context = {"form": form, "page": page_of(imports.numbered(user), request, key="position")}
    return render(request, "instructions/imports/start.html", context)


@require_safe
def download_template(request: PageRequest) -> FileResponse:
    content = template(english=get_language() == "en")
    return as_download(content, _("Instruction template") + ".xlsx")


@require_safe
def download_file(request: PageRequest, pk: UUID) -> FileResponse:
    return serve_file(one(imports.own(request.user), pk=pk).file)


def detail(request: PageRequest, pk: UUID) -> HttpResponseBase:
    source = imports.get(request.user, pk)
    if request.method == "POST":
        return _confirm(request, source)
    if source.state == ImportState.IMPORTED:
        return _instructions(request, source)
    return _preview(request, source, ConfirmationForm(source))


def _confirm(request: PageRequest, source: Import) -> HttpResponse:
    form = ConfirmationForm(source, request.POST)
    is_as_shown = source.state == ImportState.READY and request.POST.get("digest") == source.digest
    if not form.is_valid() and is_as_shown:
        return _preview(request, source, form)
    with flashing_refusals(request):
        done = importing.confirm(
            actor=request.user,
            import_id=source.pk,
            digest=form.cleaned_data.get("digest", ""),
            acknowledged=form.acknowledged,
        )
        if done.state == ImportState.IMPORTED:
            text = _("Drafts imported: %(count)s. The custodian gets them once they are signed.")
            messages.success(request, text % {"count": done.report["count"]})
    return redirect("instructions:import", source.pk)


def _preview(request: PageRequest, source: Import, form: ConfirmationForm) -> HttpResponse:
    report = source.report
    went_back = source.confirmed_by and not source.is_working and not messages.get_messages(request)
    context = {
        "source": source,
        "report": report,
        "form": form,
        "went_back": PREVIEW_CHANGED() if went_back else None,
        "warnings": [
            (wording.sentence(each["key"], each["figures"]), each["figures"].get("import"))
            for each in report.get("warnings", [])
        ],
    }
    if "table" in report:
        context["preview"] = Preview(report["table"])
    else:
        problems = report.get("problems", [])
        context["problems"] = [wording.sentence(each["key"], each["figures"]) for each in problems]
    return render(request, "instructions/imports/preview.html", context)


def _instructions(request: PageRequest, source: Import) -> HttpResponseBase:
    instructions = imports.instructions_of(request.user, source)
    state = next((each for each in State if each == request.GET.get("state")), None)
    shown = instructions.filter(state=state) if state else instructions
    if exports.wanted(request):
        return listing.export(request, shown.order_by("sequence"))
    context = {
        "source": source,
        "state": state,
        "states": imports.by_state(instructions),
        "offers": batch_steps.offers(request.user, source),
        "page": page_of(shown, request, key="sequence"),
    }
    return render(request, "instructions/imports/instructions.html", context)
