"""Logging in: a password, and then a one-time code."""

from base64 import b32encode
from typing import cast

import django_otp
import segno
from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from audit.services import log_system, log_system_refusal
from common.views import return_address
from funds import actions, queries, refusals
from funds.models import Factor, User
from funds.services import credentials, invitations
from funds.views.request import PageRequest
from portal import timeouts
from portal.forms.account import CodeForm, InvitationForm, LoginForm


@login_not_required
@sensitive_post_parameters()
def login(request: HttpRequest) -> HttpResponse:
    form = LoginForm(request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            user = _check_password(request, **form.cleaned_data)
            auth.logout(request)  # so that nothing of an earlier login carries over
            auth.login(request, user)
            return redirect_to_login(return_address(request, "/"), reverse("verify"))
    return render(request, "portal/login.html", {"form": form})


def _check_password(request: HttpRequest, username: str, password: str) -> User:
    username = username.lower()
    if user := auth.authenticate(request, username=username, password=password):
        return user
    locked = getattr(request, "axes_locked_out", False)
    refusal = refusals.LOCKED_OUT() if locked else refusals.WRONG_PASSWORD()
    # Only a real account is named: people type their password into the wrong box.
    aimed_at = User.objects.filter(username=username).first()
    log_system_refusal(None, actions.LOGGED_IN, refusal, aimed_at)
    raise refusal


@login_not_required
@sensitive_post_parameters()
def accept_invitation(request: HttpRequest) -> HttpResponse:
    """Looking does not spend it, since chat and mail programs open links by themselves."""
    key = request.GET.get("key", "")
    invitation = queries.get_invitation(key)
    form = InvitationForm(invitation, request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            person = invitations.accept(
                key=key,
                code=form.cleaned_data.get("activation_code", ""),
                password=form.cleaned_data["new_password"],
            )
            auth.logout(request)
            auth.login(request, person, "django.contrib.auth.backends.ModelBackend")
            return redirect("enrol")
    return render(request, "portal/invitation.html", {"form": form, "person": invitation.person})


@sensitive_post_parameters()
def verify(request: PageRequest) -> HttpResponse:
    if queries.authenticator_of(request.user) is None:
        return redirect("enrol")
    form = CodeForm(request.POST or None)
    form.fields["code"].widget.attrs["autofocus"] = True
    if form.is_valid():
        with form.showing_refusals():
            code = form.cleaned_data["code"]
            device = credentials.verify_code(
                actor=request.user, code=code, purpose=actions.LOGGED_IN
            )
            complete_login(request, device)
            return redirect(return_address(request, "/"))
    return render(request, "portal/verify.html", {"form": form})


@sensitive_post_parameters()
def enrol(request: PageRequest) -> HttpResponse:
    if queries.authenticator_of(request.user):
        return redirect("home")
    device = credentials.begin_enrolment(actor=request.user)
    form = CodeForm(request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            factor, codes = credentials.finish_enrolment(actor=request.user, **form.cleaned_data)
            complete_login(request, factor)
            return render(request, "portal/recovery_codes.html", {"codes": codes})
    context = {
        "form": form,
        "qr_code": segno.make(device.config_url).svg_data_uri(scale=4, light="#fff"),
        "secret": b32encode(device.bin_key).decode(),
    }
    return render(request, "portal/enrol.html", context)


def complete_login(request: HttpRequest, device: Factor) -> None:
    request.session.cycle_key()
    django_otp.login(request, device)  # type: ignore[no-untyped-call]
    user = cast(User, request.user)
    log_system(user, actions.LOGGED_IN, user, device=device.name)


def session(request: PageRequest) -> JsonResponse:
    """For the warning before a timeout. A POST counts as activity, like any other."""
    left = timeouts.seconds_left(request)
    return JsonResponse(
        {
            "user": request.user.pk,
            "seconds_left": left,
            "can_extend": left < timeouts.seconds_at_most(request),
            "csrf_token": get_token(request),  # lets a page that outlived its login be sent
        }
    )


@require_POST
def logout(request: PageRequest) -> HttpResponse:
    log_system(request.user, actions.LOGGED_OUT, request.user)
    auth.logout(request)
    return redirect("login")
