"""A fund's checkpoints and packs, and the downloads."""

from collections.abc import Iterable
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST, require_safe

from audit.checking import key_ring
from audit.evidence.keys import as_pem
from audit.models import Checkpoint
from audit.queries import checkpoints_of, latest_checkpoints
from common import clock
from common.files import as_download
from common.paging import page_of
from common.refusals import NOT_FOUND
from funds.models import Fund
from funds.queries import get_fund, one, visible_chains
from funds.views.request import PageRequest
from portal.evidence import packs, queries
from portal.evidence.forms import PackForm
from portal.evidence.rules import PackState

_LATEST_PACKS = 10


@require_safe
def fund_evidence(request: PageRequest, code: str) -> HttpResponse:
    return _page(request, get_fund(request.user, code), PackForm())


@require_POST
def request_pack(request: PageRequest, code: str) -> HttpResponse:
    fund, form = get_fund(request.user, code), PackForm(request.POST)
    if form.is_valid():
        with form.showing_refusals():
            packs.request_pack(actor=request.user, fund_code=code, **form.cleaned_data)
            messages.success(request, _("The pack is being prepared. It will appear below."))
            return redirect("evidence:fund", code)
    return _page(request, fund, form)


@require_GET
def pack(request: PageRequest, pk: UUID) -> FileResponse:
    return packs.download(actor=request.user, pack_id=pk)


@require_safe
def checkpoint(request: PageRequest, chain: str, length: int) -> FileResponse:
    found = one(checkpoints_of(visible_chains(request.user)), chain=chain, length=length)
    return _as_file([found], f"checkpoint-{chain.removeprefix('fund:')}-{length}.json")


@require_safe
def all_checkpoints(request: PageRequest) -> FileResponse:
    latest = latest_checkpoints(visible_chains(request.user))
    return _as_file(latest.values(), f"checkpoints-{clock.now():%Y%m%d-%H%M%S}.jsonl")


@require_safe
def public_keys(request: PageRequest) -> FileResponse:
    if keys := key_ring().public_keys():
        return as_download(as_pem(keys), "tuoguan-public-keys.pem")
    raise NOT_FOUND()


def _as_file(checkpoints: Iterable[Checkpoint], name: str) -> FileResponse:
    return as_download(b"".join(each.statement.line for each in checkpoints), name)


def _page(request: PageRequest, fund: Fund, form: PackForm) -> HttpResponse:
    own = list(queries.own_packs(request.user).filter(fund=fund)[:_LATEST_PACKS])
    context = {
        "fund": fund,
        "form": form,
        "may_ask": queries.takes_instruction_packs(request.user),
        "packs": own,
        "worker_is_due": any(each.state == PackState.WAITING for each in own),
        "page": page_of(checkpoints_of([fund.audit_key]), request, key="length"),
        "fingerprints": queries.fingerprints(),
    }
    return render(request, "audit/fund_evidence.html", context)
