"""A standing authority's steps are a notice's in other words, and one more: ending it."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from authorizations.forms.steps import CodeForm
from authorizations.models import StandingAuthority
from authorizations.queries.standing import can_be_ended
from authorizations.services import standing
from authorizations.views import steps
from authorizations.views.steps import Step
from common import clock
from common.forms import ReasonForm
from funds.models import User

SEND = replace(
    steps.SEND,
    label=_("Send standing authority"),
    done=_("It is sent. The custodian will call back to confirm it."),
    service=standing.send,
)
CALL_BACK = replace(
    steps.CALL_BACK,
    label=_("Record standing authority call-back"),
    help=_("Use a contact of the fund's notice in force."),
    done=_("The call-back is recorded. Another operator must now confirm it."),
    service=standing.record_callback,
)
CONFIRM = replace(
    steps.CONFIRM,
    label=_("Confirm standing authority"),
    help=_("Check it against the scan first. Payments within it will carry no signatures."),
    done=_("The standing authority is confirmed."),
    form_class=CodeForm,
    service=standing.confirm,
)
DECLINE = replace(
    steps.DECLINE,
    label=_("Decline standing authority"),
    done=_("The standing authority is declined."),
    service=standing.decline,
)
WITHDRAW = replace(
    steps.WITHDRAW,
    label=_("Withdraw standing authority"),
    done=_("The standing authority is withdrawn."),
    service=standing.withdraw,
)
END = Step(
    slug="end",
    label=_("End standing authority"),
    help=_("This takes effect at once and cannot be undone. What is unpaid will need signatures."),
    done=_("The standing authority has ended. Unpaid instructions are being checked again."),
    tone="danger",
    form_class=ReasonForm,
    service=standing.end,
    is_open=lambda user, authority: not user.is_auditor and can_be_ended(authority, clock.now()),
)
STEPS = (SEND, CALL_BACK, CONFIRM, DECLINE, WITHDRAW, END)


def turn_of(user: User, authority: StandingAuthority) -> Step | None:
    return steps.turn_of(user, authority, (SEND, CALL_BACK, CONFIRM))
