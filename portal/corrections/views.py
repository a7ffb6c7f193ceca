from contextlib import suppress
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_GET, require_http_methods, require_safe

from common import exports
from common.exports import Column
from common.files import serve_file
from common.paging import page_of
from common.pdf import serve_document
from common.rates import makes_document
from common.refusals import NOT_FOUND
from funds.queries import visible_funds
from funds.rules.vocabulary import FirmKind
from funds.services.work import require_role
from funds.views.request import PageRequest
from instructions.models import Instruction
from instructions.queries import lookup
from instructions.services import correcting
from portal.corrections.forms import CorrectionForm, MoveForm, SearchForm
from portal.corrections.report import may_read_report, report_document
from supervision.models import Correction
from supervision.queries import corrections as queries
from supervision.rules.corrections import CorrectionState, Move
from supervision.services import corrections as services

_COLUMNS = [
    Column(_("Number"), "number"),
    Column(_("Fund"), "fund", 40),
    Column(_("Raising side"), lambda each: FirmKind(each.side)),
    Column(_("Matter"), "title", 40),
    Column(_("Instruction concerned"), "instruction_number"),
    Column(_("State"), lambda each: CorrectionState(each.state)),
    Column(_("Raised at"), "raised_at"),
    Column(_("Reply by"), "reply_date"),
    Column(_("Correct by"), "correction_date"),
    Column(_("Corrected at"), "corrected_at"),
    Column(_("Serious"), "serious", 10),
    Column(_("Correction overdue"), "overdue", 10),
    Column(_("Reported at"), "reported_at"),
]


@require_safe
def listing(request: PageRequest) -> HttpResponseBase:
    search = SearchForm(visible_funds(request.user), request.GET)
    found = search.narrow(queries.visible(request.user))
    if exports.wanted(request):
        return exports.respond(
            request, _("Correction notices"), _COLUMNS, found.order_by("-raised_at")
        )
    page = page_of(queries.numbered(found), request, key="position")
    return render(request, "supervision/corrections/list.html", {"search": search, "page": page})


@require_http_methods(["GET", "HEAD", "POST"])
def new(request: PageRequest) -> HttpResponse:
    require_role(request.user, *services.PARTIES)
    instruction = _concerned(request)
    funds = [instruction.fund] if instruction else list(visible_funds(request.user))
    form = CorrectionForm(funds, request.POST or None)
    if form.is_valid():
        typed = dict(form.cleaned_data)
        with form.showing_refusals():
            correction = correcting.raise_correction(
                actor=request.user,
                fund_code=typed.pop("fund"),
                instruction_id=instruction.pk if instruction else None,
                **typed,
            )
            messages.success(request, _("The correction notice has been sent to the other side."))
            return redirect(correction)
        form.renew_hidden_fields()  # nothing was made, so a new key is safe
    found = correcting.findings_on(instruction) if instruction else []
    context = {
        "form": form,
        "instruction": instruction,
        "findings": Correction(findings=found).finding_sentences,
    }
    return render(request, "supervision/corrections/new.html", context)


def _concerned(request: PageRequest) -> Instruction | None:
    if not (given := request.GET.get("instruction")):
        return None
    with suppress(ValueError):
        return lookup.get(request.user, UUID(given))
    raise NOT_FOUND()


@require_http_methods(["GET", "HEAD", "POST"])
def detail(request: PageRequest, pk: UUID) -> HttpResponse:
    correction = queries.get(request.user, pk)
    if request.method != "POST":
        return _page(request, correction)
    if (name := request.POST.get("move", "")) not in tuple(Move):
        raise NOT_FOUND()
    form = MoveForm(correction, Move(name), request.POST, request.FILES)
    if form.is_valid():
        with form.showing_refusals():
            services.make_move(actor=request.user, correction_id=pk, **form.cleaned_data)
            messages.success(request, _("Done. The page shows the result."))
            return redirect(correction)
        form.renew_hidden_fields()
    return _page(request, correction, form)


def _page(
    request: PageRequest, correction: Correction, refused: MoveForm | None = None
) -> HttpResponse:
    moves = {m: MoveForm(correction, m) for m in services.open_moves(request.user, correction)}
    if refused:  # even if it is no longer open, so that what was typed stays
        moves[refused.offered] = refused
    context = {
        "correction": correction,
        "moves": moves.values(),
        "may_read_report": correction.has_report and may_read_report(request.user, correction),
    }
    return render(request, "supervision/corrections/detail.html", context)


@require_GET
def file(request: PageRequest, pk: UUID, file_id: UUID) -> HttpResponseBase:
    return serve_file(queries.get_file(request.user, pk, file_id))


@require_GET
@makes_document
def report(request: PageRequest, pk: UUID) -> HttpResponse:
    return serve_document(report_document(queries.get(request.user, pk), request.user))
