"""Administrators' pages: the allow-list, and deliveries that have not arrived."""

from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.db.models import OuterRef, Subquery
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST, require_safe

from common import exports
from common.paging import page_of
from common.views import flashing_refusals
from funds.views.request import PageRequest
from funds.views.step_up import code_holds_until, require_code
from notifications.models import Delivery
from portal.alerts import webhooks
from portal.alerts.forms import WebhookForm
from portal.alerts.views import columns


@sensitive_post_parameters()
def allow_list(request: PageRequest) -> HttpResponse:
    if request.method != "POST":
        return _page(request)
    form = WebhookForm(request.POST, code_holds=bool(code_holds_until(request)))
    if form.is_valid():
        with form.showing_refusals():
            require_code(request, form.cleaned_data.pop("code", ""))
            webhooks.allow(actor=request.user, **form.cleaned_data)
            messages.success(request, _("The address is allowed. Issue its secret to start it."))
            return redirect("notifications:webhooks")
    if code_holds_until(request):
        form.fields.pop("code", None)
    return _page(request, form=form)


def _page(request: PageRequest, **shown: object) -> HttpResponse:
    sent = Delivery.objects.filter(webhook=OuterRef("pk")).exclude(sent_at=None).order_by("-id")
    listed = webhooks.visible(request.user).annotate(sent_at=Subquery(sent.values("sent_at")[:1]))
    context = {
        "webhooks": listed.order_by("firm__code", "allowed_at", "name"),
        "troubles": webhooks.visible_troubles(request.user).count(),
        "form": WebhookForm(code_holds=bool(code_holds_until(request))),
    }
    return render(request, "notifications/webhooks.html", context | shown)


@require_POST
def issue_secret(request: PageRequest, pk: UUID, seen: int) -> HttpResponse:
    with flashing_refusals(request):
        secret = webhooks.issue_secret(actor=request.user, webhook_id=pk, secrets_seen=seen)
        return _page(request, secret=secret, secret_for=pk)
    return redirect("notifications:webhooks")


@require_POST
def remove(request: PageRequest, pk: UUID) -> HttpResponse:
    webhooks.remove(actor=request.user, webhook_id=pk)
    messages.success(request, _("The address is removed. Nothing more is sent to it."))
    return redirect("notifications:webhooks")


@require_POST
def send_test(request: PageRequest, pk: UUID) -> HttpResponse:
    webhooks.send_test(actor=request.user, webhook_id=pk)
    messages.success(request, _("A test event will be sent within a few seconds."))
    return redirect("notifications:webhooks")


@require_safe
def deliveries(request: PageRequest) -> HttpResponseBase:
    troubles = webhooks.visible_troubles(request.user)
    rows = troubles.select_related("webhook__firm", "notification__recipient__firm").defer("body")
    if exports.wanted(request):
        title = _("Failed deliveries")
        return exports.respond(request, title, columns.DELIVERIES, rows.order_by("-id"))
    context = {
        "page": page_of(rows, request),
        "troubles": troubles.count(),
        "sends_mail": bool(settings.EMAIL_HOST),
    }
    return render(request, "notifications/deliveries.html", context)


@require_POST
def retry(request: PageRequest, pk: int | None = None) -> HttpResponse:
    with flashing_refusals(request):
        count = webhooks.retry(actor=request.user, delivery_id=pk)
        messages.success(request, _("Queued again: %(count)s.") % {"count": count})
    return redirect("notifications:deliveries")
