"""A fund's timeline of notices as a file. Who may sign, and the specimens, stay on the pages."""

from typing import NamedTuple

from django.http import HttpResponseBase
from django.utils.translation import gettext_lazy as _

from authorizations import queries
from authorizations.models import Notice
from authorizations.queries import Authorities, Period
from common import exports
from common.exports import Column
from funds.models import Fund
from funds.views.request import PageRequest


class _Row(NamedTuple):
    notice: Notice
    in_force: Period | None


_TITLE = _("Authorization notices")
_COLUMNS = [
    Column(_("Notice number"), "notice.number"),
    Column(_("State"), "notice.get_state_display"),
    Column(_("Date of the notice"), "notice.notice_date", 14),
    Column(_("Confirmed at"), "notice.confirmed_at"),
    Column(_("In force from"), lambda row: row.in_force and row.in_force.since),
    Column(_("In force until"), lambda row: row.in_force and row.in_force.until),
    Column(_("Reason"), "notice.closing_reason", 40),
]


def timeline(request: PageRequest, fund: Fund) -> HttpResponseBase:
    periods = Authorities([fund]).periods(fund.pk)
    rows = [_Row(each.notice, None if each.is_empty else each) for each in periods]
    rows += [_Row(notice, None) for notice in queries.abandoned_notices(request.user, fund)]
    return exports.respond(request, f"{fund.code} {_TITLE}", _COLUMNS, rows)
