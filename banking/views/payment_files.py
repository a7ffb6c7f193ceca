"""Payment files, the bank's answers and exceptions, for operators and auditors."""

from typing import Any

from django.contrib import messages
from django.http import FileResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from banking.forms.payment_files import AnswerForm, ResolutionForm
from banking.queries import payment_files as queries
from banking.rules.settling import Oddity
from banking.services import answering, incidents
from banking.views import payment_columns as columns
from common import exports
from common.file_checks import LARGEST_FILE
from common.files import as_download
from common.paging import page_of
from funds.rules.vocabulary import Role
from funds.services.work import require_role
from funds.views.request import PageRequest

_READERS = (Role.OPERATOR, Role.AUDITOR)
_ASK_THE_BANK = _(
    "No money has moved because of it. Ask the bank what it did. If a payment is still open, "
    "declare its outcome on the instruction's page, with a second operator."
)
_ADVICE = {
    Oddity.UNDELIVERABLE: _(
        "Nothing has been sent. Have the folder repaired; the portal keeps trying by itself. "
        "Do not pay by hand unless two operators have first declared the payment failed."
    ),
    Oddity.IN_DOUBT: _(
        "The portal was interrupted while it handed this file over, and will never send it again. "
        "Ask the bank whether it has the file. If not, declare each payment failed."
    ),
    Oddity.UNCOLLECTED: _(
        "The file is still in the outgoing folder, and will be paid once the bank collects it. "
        "Have the gateway checked. Before declaring any of it failed, have the file removed."
    ),
    Oddity.WITHHELD: _(
        "Before it was sent, a payment in it was declared or the bank answered it, so the portal "
        "will never send it. Check with the bank, then declare the outcome of each open payment."
    ),
}


def _page(request: PageRequest, name: str, tab: str, **context: Any) -> HttpResponseBase:
    context |= {"tab": tab, "open_count": queries.open_incidents(request.user).count()}
    return render(request, f"banking/files/{name}.html", context)


def files(request: PageRequest) -> HttpResponseBase:
    require_role(request.user, *_READERS)
    rows = queries.files(request.user)
    if exports.wanted(request):
        return exports.respond(request, _("Payment files"), columns.FILES, rows.order_by("-id"))
    page = page_of(rows, request)
    return _page(request, "files", "files", page=page, rows=queries.with_progress(page.rows))


def file(request: PageRequest, pk: int) -> HttpResponseBase:
    file = queries.get_file(request.user, pk)
    payments = queries.payments_in(file)
    if exports.wanted(request):
        return exports.respond(request, file.message_id, columns.PAYMENTS, payments)
    return _page(
        request,
        "file",
        "files",
        file=file,
        progress=queries.with_progress([file])[0][1],
        page=page_of(payments, request, key="place"),
        answers=file.answers.select_related("uploaded_by").order_by("id"),
        incidents=file.incidents.order_by("id"),
    )


def file_content(request: PageRequest, pk: int) -> FileResponse:
    file = queries.get_file(request.user, pk)
    return as_download(queries.content_of(file), file.name)


def answers(request: PageRequest) -> HttpResponseBase:
    require_role(request.user, *_READERS)
    rows = queries.answers(request.user)
    if exports.wanted(request):
        title = _("The bank's answers")
        return exports.respond(request, title, columns.ANSWERS, rows.order_by("-id"))
    form = AnswerForm(request.POST, request.FILES) if request.method == "POST" else AnswerForm()
    if form.is_valid():
        with form.showing_refusals():
            name, content = form.upload.name or "", form.upload.read(LARGEST_FILE + 1)
            kept, is_new = answering.upload(actor=request.user, name=name, content=content)
            if is_new:
                messages.success(request, _("The answer is stored. This is what came of it."))
            else:
                messages.info(request, _("This answer had already come in. Nothing has changed."))
            return redirect("banking:answer", kept.pk)
    page = page_of(rows.prefetch_related("incidents"), request)
    return _page(request, "answers", "answers", page=page, form=form)


def answer(request: PageRequest, pk: int) -> HttpResponseBase:
    answer = queries.get_answer(request.user, pk)
    reports = queries.reports_in(answer)
    if exports.wanted(request):
        return exports.respond(request, answer.name, columns.REPORTS, reports)
    page, raised = page_of(reports, request), answer.incidents.order_by("id")
    return _page(request, "answer", "answers", answer=answer, page=page, incidents=raised)


def answer_content(request: PageRequest, pk: int) -> FileResponse:
    answer = queries.get_answer(request.user, pk)
    return as_download(bytes(answer.document.content), answer.name)


def exceptions(request: PageRequest) -> HttpResponseBase:
    require_role(request.user, *_READERS)
    resolved = "resolved" in request.GET
    rows = queries.incidents(request.user).filter(resolved_at__isnull=not resolved)
    if exports.wanted(request):
        title = _("Bank exceptions")
        return exports.respond(request, title, columns.EXCEPTIONS, rows.order_by("-id"))
    tab = "resolved" if resolved else "exceptions"
    return _page(request, "exceptions", tab, page=page_of(rows, request))


def exception(request: PageRequest, pk: int) -> HttpResponseBase:
    incident = queries.get_incident(request.user, pk)
    form = ResolutionForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.showing_refusals():
            incidents.resolve(actor=request.user, incident_id=pk, **form.cleaned_data)
            messages.success(request, _("The exception is resolved."))
            return redirect("banking:exceptions")
    reports = queries.reports_in(incident.answer) if incident.answer else None
    return _page(
        request,
        "exception",
        "resolved" if incident.resolved_at else "exceptions",
        incident=incident,
        advice=_ADVICE.get(Oddity(incident.oddity), _ASK_THE_BANK),
        page=None if reports is None else page_of(reports.filter(oddity=incident.oddity), request),
        form=form,
    )
