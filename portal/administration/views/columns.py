"""The columns in which the lists of funds and firms are exported."""

from django.utils.translation import gettext_lazy as _

from common.exports import Column

FUNDS = [
    Column(_("Fund code"), "code", 10),
    Column(_("Fund name"), "name", 34),
    Column(_("Manager"), "manager", 30),
    Column(_("Terms start from"), "terms_version.get_preset_display", 26),
    Column(_("Version of the terms"), "terms_version.number"),
    Column(_("Cash accounts"), "account_count", 14),
]
FIRMS = [
    Column(_("Firm code"), "code", 12),
    Column(_("Firm name"), "name", 34),
    Column(_("Kind of firm"), "get_kind_display"),
    Column(_("People"), "people_count", 10),
    Column(_("Funds"), "fund_count", 10),
]
