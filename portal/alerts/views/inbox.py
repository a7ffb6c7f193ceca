"""A person's own messages, and how they want them mailed."""

from django.conf import settings
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST, require_safe

from common import exports
from common.paging import page_of
from common.views import return_address
from funds.views.request import PageRequest
from notifications import queries
from notifications.models import Notification
from notifications.services import reading
from portal.alerts.forms import MailForm


def _text(message: Notification) -> str:
    lines = [(item["number"], item["caption"], sentence) for item, sentence in message.lines]
    return "\n".join(" ".join(filter(None, parts)) for parts in lines)


_COLUMNS = [
    exports.Column(gettext_lazy("Time"), "at"),
    exports.Column(gettext_lazy("Event"), "title", 30),
    exports.Column(gettext_lazy("Fund code"), "fund_code", 10),
    exports.Column(gettext_lazy("Fund"), "fund_name", 30),
    exports.Column(gettext_lazy("Count"), "count", 8),
    exports.Column(gettext_lazy("Description"), _text, 70),
    exports.Column(gettext_lazy("Read at"), "read_at"),
]


@require_safe
def inbox(request: PageRequest) -> HttpResponseBase:
    if exports.wanted(request):
        return exports.respond(request, _("Inbox"), _COLUMNS, _shown(request).order_by("-id"))
    preference = queries.preference_of(request.user.pk)
    chosen = {"wants_mail": preference.wants_mail, "language": preference.language}
    return _page(request, MailForm(initial=chosen))


def _shown(request: PageRequest) -> QuerySet[Notification]:
    mine = queries.inbox_of(request.user.pk)
    return mine.filter(read_at=None) if "unread" in request.GET else mine


def _page(request: PageRequest, mail_form: MailForm) -> HttpResponse:
    mine = queries.inbox_of(request.user.pk)
    context = {
        "page": page_of(_shown(request), request),
        "only_unread": "unread" in request.GET,
        "newest": mine.order_by("-id").values_list("id", flat=True).first(),
        "mail_form": mail_form,
        "sends_mail": bool(settings.EMAIL_HOST),
    }
    return render(request, "notifications/inbox.html", context)


@require_POST
def open_message(request: PageRequest, pk: int) -> HttpResponse:
    """Marks it read, and goes on to whichever of its records was chosen."""
    message = reading.mark_read(user_id=request.user.pk, notification_id=pk)
    links = {str(n): item["link"] for n, item in enumerate(message.items)}
    links["rest"] = message.list_link
    back = return_address(request, reverse("notifications:inbox"))
    return redirect(links.get(request.POST.get("item", ""), back))


@require_POST
def mark_all_read(request: PageRequest, up_to: int) -> HttpResponse:
    reading.mark_all_read(user_id=request.user.pk, up_to=up_to)
    return redirect("notifications:inbox")


@require_POST
def choose_mail(request: PageRequest) -> HttpResponse:
    form = MailForm(request.POST)
    if not form.is_valid():
        return _page(request, form)
    reading.choose_mail(user_id=request.user.pk, **form.cleaned_data)
    messages.success(request, _("Your e-mail choice is saved."))
    return redirect("notifications:inbox")
