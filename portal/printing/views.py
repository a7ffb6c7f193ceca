from uuid import UUID

from django.http import HttpResponse
from django.views.decorators.http import require_GET

from authorizations.services.printing import open_for_printing
from common.pdf import serve_document
from common.rates import makes_document
from funds.views.request import PageRequest
from instructions.queries import lookup
from portal.printing import notices, payments


@require_GET
@makes_document
def voucher(request: PageRequest, pk: UUID) -> HttpResponse:
    return serve_document(payments.voucher(lookup.get(request.user, pk), request.user))


@require_GET
@makes_document
def receipt(request: PageRequest, pk: UUID) -> HttpResponse:
    return serve_document(payments.receipt(lookup.get(request.user, pk), request.user))


@require_GET
@makes_document
def notice(request: PageRequest, pk: UUID) -> HttpResponse:
    opened = open_for_printing(actor=request.user, notice_id=pk)
    return serve_document(notices.notice_document(opened, request.user))
