"""The way from an empty installation to its first payment."""

from dataclasses import dataclass

from django.db.models import Count
from django.urls import reverse
from django.utils.translation import gettext as _

from authorizations.models import Notice
from funds import queries
from funds.models import Firm, Fund, User
from funds.rules.vocabulary import FirmKind, Role
from ledger.models import CashAccount, Entry


@dataclass(frozen=True)
class Step:
    title: str
    help: str
    is_done: bool
    address: str = ""  # none where it is another role's to take


def first_steps() -> list[Step]:
    enrolled = queries.with_enrolment(User.objects.filter(is_active=True)).filter(is_enrolled=True)
    teams = enrolled.values_list("firm", "firm__kind", "role").annotate(size=Count("pk"))
    pairs = {(kind, role) for _firm, kind, role, size in teams if size > 1}
    fund = Fund.objects.first()
    invite = reverse("administration:invite")
    return [
        Step(
            _("The second administrator logs in"),
            _("They open the link printed at installation. Nobody can be invited before then."),
            (FirmKind.CUSTODIAN, Role.ADMIN) in pairs,
        ),
        Step(
            _("Add a manager"),
            _("The fund management company that will send instructions."),
            Firm.objects.filter(kind=FirmKind.MANAGER).exists(),
            reverse("administration:firms"),
        ),
        Step(
            _("Invite two of the custodian's operators"),
            _("One confirms and the other executes. This step is done once both have logged in."),
            (FirmKind.CUSTODIAN, Role.OPERATOR) in pairs,
            invite,
        ),
        Step(
            _("Invite two of the manager's staff"),
            _("One makes and the other checks. This step is done once both have logged in."),
            (FirmKind.MANAGER, Role.STAFF) in pairs,
            invite,
        ),
        Step(
            _("Add a fund"),
            _("Its terms start from a preset and its own fee rates."),
            fund is not None,
            reverse("administration:add_fund"),
        ),
        Step(
            _("Open its cash account"),
            _("The first account is the one that instructions pay from by default."),
            CashAccount.objects.exists(),
            reverse("administration:fund", args=[fund.code]) if fund else "",
        ),
        Step(
            _("Operators enter the opening balance"),
            _("One enters it on the fund's cash page, and the other approves it."),
            Entry.objects.exists(),
            reverse("fund_cash", args=[fund.code]) if fund else "",
        ),
        Step(
            _("The manager sends an authorization notice"),
            _("It names who may sign. Once the operators confirm it, instructions can be sent."),
            Notice.objects.exclude(confirmed_at=None).exists(),
        ),
    ]
