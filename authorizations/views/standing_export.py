"""The standing authorities that a person may read, as a file. The papers stay on the pages."""

from typing import NamedTuple

from django.http import HttpResponseBase
from django.utils.translation import gettext_lazy as _

from authorizations.models import StandingAuthority
from authorizations.queries import standing as queries
from authorizations.rules.effect import Span
from common import exports, wording
from common.exports import Column
from funds.views.request import PageRequest


class _Row(NamedTuple):
    authority: StandingAuthority
    in_force: Span | None


def _kinds(row: _Row) -> str:
    return ", ".join(wording.label(kind) for kind in row.authority.allowance.kinds)


_COLUMNS = [
    Column(_("Standing authority"), "authority.number"),
    Column(_("Fund"), "authority.fund", 34),
    Column(_("Kinds of payment covered"), _kinds, 30),
    Column(_("Limit per payment (yuan)"), "authority.limit", 24),
    Column(_("Limit per month (yuan)"), "authority.monthly_limit", 24),
    Column(_("State"), "authority.get_state_display"),
    Column(_("In force from"), lambda row: row.in_force and row.in_force.since),
    Column(_("In force until"), lambda row: row.in_force and row.in_force.until),
]


def respond(request: PageRequest) -> HttpResponseBase:
    authorities = list(queries.decided(request.user).order_by("-position"))
    spans = queries.spans_in({each.fund_id for each in authorities})
    in_force = {each: span for each, span in spans.items() if not span.is_empty}
    rows = [_Row(each, in_force.get(each)) for each in authorities]
    return exports.respond(request, _("Standing authorities"), _COLUMNS, rows)
