"""A person's own password, recovery codes and API tokens."""

from django.contrib import auth, messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from funds import queries
from funds.services import credentials, tokens
from funds.views.request import PageRequest
from portal.forms.account import ChangePasswordForm, CodeForm, TokenForm


def account(request: PageRequest, **shown: object) -> HttpResponse:
    context = {
        "tokens": queries.live_tokens().filter(owner=request.user).order_by("-id"),
        "recovery_codes_left": queries.recovery_codes_left(request.user),
        "token_form": TokenForm(request.user, prefix="token"),
        "password_form": ChangePasswordForm(),
        "recovery_form": CodeForm(prefix="recovery"),
    }
    return render(request, "portal/account.html", context | shown)


@require_POST
@sensitive_post_parameters()
def create_token(request: PageRequest) -> HttpResponse:
    form = TokenForm(request.user, request.POST, prefix="token")
    if form.is_valid():
        with form.showing_refusals():
            return account(
                request, secret=tokens.create_token(actor=request.user, **form.cleaned_data)
            )
    return account(request, token_form=form)


@require_POST
def revoke_token(request: PageRequest, token_id: int) -> HttpResponse:
    tokens.revoke_token(actor=request.user, token_id=token_id)
    messages.success(request, _("The token no longer works."))
    return redirect("account")


@require_POST
@sensitive_post_parameters()
def change_password(request: PageRequest) -> HttpResponse:
    form = ChangePasswordForm(request.POST)
    if form.is_valid():
        with form.showing_refusals():
            credentials.change_password(
                actor=request.user,
                old_password=form.cleaned_data["old_password"],
                new_password=form.cleaned_data["new_password"],
            )
            auth.update_session_auth_hash(request, request.user)
            messages.success(
                request, _("Your password is changed, and your other logins have ended.")
            )
            return redirect("account")
    return account(request, password_form=form)


@require_POST
@sensitive_post_parameters()
def renew_recovery_codes(request: PageRequest) -> HttpResponse:
    form = CodeForm(request.POST, prefix="recovery")
    if form.is_valid():
        with form.showing_refusals():
            codes = credentials.renew_recovery_codes(actor=request.user, **form.cleaned_data)
            return render(request, "portal/recovery_codes.html", {"codes": codes})
    return account(request, recovery_form=form)
