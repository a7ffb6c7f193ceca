"""The steps that people take on a notice, and to whom each is offered.

The services decide who may take one. This only spares people buttons that would be refused.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from authorizations.forms.steps import CallBackForm, CodeForm, ConfirmForm, OriginalForm
from authorizations.models import Grant
from authorizations.rules.content import WITH_CUSTODIAN, NoticeState
from authorizations.services import confirming, preparing
from common.forms import Form, ReasonForm
from funds.models import User


@dataclass(frozen=True, kw_only=True)
class Step:
    slug: str
    label: StrOrPromise
    help: StrOrPromise = ""
    done: StrOrPromise
    tone: str = ""
    form_class: type[Form]
    service: Callable[..., Grant]
    is_open: Callable[[User, Any], bool]


SEND = Step(
    slug="send",
    label=_("Send notice"),
    help=_("Check it against the sealed paper first. Once sent, it can only be withdrawn."),
    done=_("The notice is sent. The custodian will call back to confirm it."),
    tone="primary",
    form_class=CodeForm,
    service=preparing.send,
    is_open=lambda user, notice: (
        user.at_manager
        and notice.state == NoticeState.PREPARED
        and notice.prepared_by_id != user.pk
    ),
)
CALL_BACK = Step(
    slug="call-back",
    label=_("Record notice call-back"),
    help=_("A change is confirmed on the contacts of the notice that it replaces, not its own."),
    done=_("The call-back is recorded. Another operator must now confirm the notice."),
    tone="primary",
    form_class=CallBackForm,
    service=confirming.record_callback,
    is_open=lambda user, notice: user.is_operator and notice.state == NoticeState.SENT,
)
CONFIRM = Step(
    slug="confirm",
    label=_("Confirm notice"),
    help=_("Check it against the scan first. A confirmed notice is never edited or withdrawn."),
    done=_("The notice is confirmed."),
    tone="primary",
    form_class=ConfirmForm,
    service=confirming.confirm,
    is_open=lambda user, notice: (
        user.is_operator
        and notice.state == NoticeState.CALLED_BACK
        and notice.called_by_id != user.pk
    ),
)
LOG_ORIGINAL = Step(
    slug="original",
    label=_("Log the paper original"),
    done=_("The paper original is logged."),
    form_class=OriginalForm,
    service=confirming.log_original,
    is_open=lambda user, notice: (
        user.is_operator
        and notice.state in (*WITH_CUSTODIAN, NoticeState.CONFIRMED)
        and notice.original_received_at is None
    ),
)
DECLINE = Step(
    slug="decline",
    label=_("Decline notice"),
    done=_("The notice is declined."),
    tone="danger",
    form_class=ReasonForm,
    service=confirming.decline,
    is_open=lambda user, notice: user.is_operator and notice.state in WITH_CUSTODIAN,
)
WITHDRAW = Step(
    slug="withdraw",
    label=_("Withdraw notice"),
    done=_("The notice is withdrawn."),
    tone="danger",
    form_class=ReasonForm,
    service=preparing.withdraw,
    is_open=lambda user, notice: user.at_manager and notice.is_undecided,
)
STEPS = (SEND, CALL_BACK, CONFIRM, LOG_ORIGINAL, DECLINE, WITHDRAW)


def turn_of(
    user: User, grant: Grant, forward: Iterable[Step] = (SEND, CALL_BACK, CONFIRM)
) -> Step | None:
    """The step with which this person can move it on."""
    return next((step for step in forward if step.is_open(user, grant)), None)
