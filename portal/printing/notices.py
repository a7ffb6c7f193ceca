"""An authorization notice, with its specimens."""

from collections.abc import Sequence
from datetime import datetime

from django.utils.translation import gettext as _

from authorizations.models import Notice, Signatory, Suspension
from authorizations.queries import Authorities, Period
from authorizations.rules.content import NoticeState
from common import clock, wording
from common.money import format_amount
from common.pdf import LABEL_WIDTH, Cell, Document, Row, Style, Table, columns, fields
from funds.models import Firm, Fund, User
from funds.queries import visible_funds
from funds.rules.vocabulary import FirmKind
from portal.printing.parts import when, who_and_when

_FUND_COLUMNS = (0.44, 0.14, 0.21, 0.21)
_SIGNATORY_COLUMNS = (0.17, 0.13, 0.27, 0.21, 0.22)
_TIER_COLUMNS = (0.49, 0.17, 0.17, 0.17)


def notice_document(notice: Notice, reader: User) -> Document:
    """The caller has logged the viewing of its specimens."""
    now = clock.now()
    funds = list(visible_funds(reader).filter(notices=notice))
    authorities = Authorities(funds)
    periods = {
        fund: next((each for each in authorities.periods(fund.pk) if each.notice == notice), None)
        for fund in funds
    }
    in_force = any(period and period.covers(now) for period in periods.values())
    state = wording.label(NoticeState(notice.state))
    return Document(
        title=_("Authorization notice"),
        number=notice.number,
        state=_("%(state)s (confidential)") % {"state": state},
        digest=notice.digest,
        printed_by=reader.name,
        warning="" if in_force else _("This notice is not in force. Nobody may sign under it now."),
        watermark=_("Confidential") if in_force else _("Confidential · not in force"),
        tables=[
            Table("", _particulars(notice)),
            _funds(periods, now),
            _signatories(notice),
            _signing_rule(notice),
            Table(_("Sending and confirmation"), _steps(notice)),
        ],
        note=_(
            "Confidential: for the manager's signatories and administrators, and the custodian's "
            "operators and auditors. This printing is logged as a viewing of its specimens."
        ),
    )


def _particulars(notice: Notice) -> list[Row]:
    custodian = Firm.objects.get(kind=FirmKind.CUSTODIAN)
    signed_by = _("The legal representative")
    if notice.delegate:
        signed_by = _("%(name)s, as delegate") % {"name": notice.delegate}
    contacts = "\n".join([wording.listed(notice.phones), *notice.emails])
    return [
        fields((_("Manager"), notice.manager), (_("Custodian"), custodian)),
        fields((_("Date of the notice"), notice.notice_date), (_("Paper signed by"), signed_by)),
        fields(
            (_("Stated effective time"), when(notice.stated_at)),
            (_("End of authorization"), when(notice.ends_at)),
        ),
        fields((_("Contacts for call-backs"), contacts)),
        [
            Cell(_("Reserved seal"), LABEL_WIDTH, Style.LABEL),
            Cell("", 1 - LABEL_WIDTH, picture=notice.seal, least_height=40),
        ],
    ]


def _funds(periods: dict[Fund, Period | None], now: datetime) -> Table:
    rows = []
    for fund, period in periods.items():
        times = (period.since, period.until) if period and not period.is_empty else (None, None)
        shown = (when(each) or wording.NOTHING for each in times)
        rows.append(columns(_FUND_COLUMNS, str(fund), _standing(period, now), *shown))
    titles = (_("Fund"), _("State"), _("In force from"), _("In force until"))
    return Table(_("Funds covered"), rows, _header(_FUND_COLUMNS, titles))


def _standing(period: Period | None, now: datetime) -> str:
    if period is None or period.is_empty:
        return _("Has not taken effect")
    if period.covers(now):
        return _("Now in force")
    return _("Not yet in force") if now < period.since else _("No longer in force")


def _signatories(notice: Notice) -> Table:
    signatories = list(notice.signatories.select_related("specimen"))
    suspensions = Suspension.objects.filter(
        user__in=[each.user_id for each in signatories], at__gte=notice.prepared_at
    )
    suspended_at = dict(suspensions.order_by("-at").values_list("user", "at"))
    rows = [_signatory(each, suspended_at.get(each.user_id)) for each in signatories]
    titles = (
        _("Signatory"),
        _("Signing roles"),
        _("Kinds of payment"),
        _("Limit per payment (yuan)"),
        _("Specimen of the signature"),
    )
    return Table(_("Signatories"), rows, _header(_SIGNATORY_COLUMNS, titles))


def _signatory(signatory: Signatory, suspended_at: datetime | None) -> Row:
    signer = signatory.as_signer()
    kinds = wording.listed(map(wording.label, signer.kinds))
    suspension = f"\n{_('Authority suspended')}\n{when(suspended_at)}" if suspended_at else ""
    *widths, specimen_width = _SIGNATORY_COLUMNS
    return [
        *columns(
            widths,
            signer.name + suspension,
            wording.listed(map(wording.label, signer.roles)),
            _("Every kind of payment") if signatory.signs_every_kind else kinds,
            format_amount(signer.limit) if signer.limit else _("No limit"),
            style=Style.CENTRED,
        ),
        Cell("", specimen_width, picture=signatory.specimen, least_height=17),
    ]


def _signing_rule(notice: Notice) -> Table:
    rows = []
    for n, tier in enumerate(notice.tiers):
        if tier.up_to:
            amounts = _("Up to and including %(amount)s") % {"amount": format_amount(tier.up_to)}
        else:
            amounts = _("Larger amounts") if n else _("Any amount")
        counts = map(str, (tier.makers, tier.checkers, tier.approvers))
        rows.append(columns(_TIER_COLUMNS, amounts, *counts, style=Style.CENTRED))
    titles = (_("Amount (yuan)"), _("Makers"), _("Checkers"), _("Approvers"))
    return Table(_("Signing rule"), rows, _header(_TIER_COLUMNS, titles))


def _steps(notice: Notice) -> list[Row]:
    call = who_and_when(notice.called_by, notice.called_at)
    remarks = [
        (_("Waive the advance period"), notice.waiver),
        (_("Reason"), notice.closing_reason),
        (_("Paper original"), when(notice.original_received_at)),
        (_("How the original differs"), notice.original_difference),
    ]
    return [
        fields(
            (_("Manager prepares"), who_and_when(notice.prepared_by, notice.prepared_at)),
            (_("Manager sends"), who_and_when(notice.sent_by, notice.sent_at)),
        ),
        fields(
            (
                _("Custodian calls back"),
                call and f"{call}\n{notice.call_contact} {notice.call_address}",
            ),
            (_("Custodian confirms"), who_and_when(notice.confirmed_by, notice.confirmed_at)),
        ),
        *(fields(remark) for remark in remarks if remark[1]),
    ]


def _header(widths: Sequence[float], titles: Sequence[str]) -> Row:
    return columns(widths, *titles, style=Style.LABEL)
