"""The banner's buttons."""

from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.csrf import csrf_protect
from django.views.decorators.http import require_POST

from common import clock, wording
from common.phrases import translatable as _
from common.refusals import conflict
from common.views import flashing_refusals, return_address
from funds.models import User
from funds.queries import authenticator_of
from portal.demo import logins, time_travel
from portal.demo.access import demo_only
from portal.demo.middleware import JUST_SWITCHED
from portal.views.login import complete_login

NO_SUCH_PART = conflict(
    "demo_login_unavailable",
    _("That sample person has been deactivated, or their credentials have been reset."),
)


@demo_only
@require_POST
@csrf_protect
def switch_role(request: HttpRequest) -> HttpResponse:
    address = return_address(request, "/")
    with flashing_refusals(request):
        _log_in_as(request, request.POST.get("part", ""))
        request.session[JUST_SWITCHED] = True
        if address.startswith(reverse("login")):
            address = "/"
    return redirect(address)


def _log_in_as(request: HttpRequest, part: str) -> None:
    people = User.objects.filter(is_active=True)
    user = people.filter(username=part).first() if part in logins.PARTS else None
    if user is None or (device := authenticator_of(user)) is None:
        raise NO_SUCH_PART()
    auth.logout(request)
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
    complete_login(request, device)


@demo_only
@require_POST
@csrf_protect
def move_clock(request: HttpRequest) -> HttpResponse:
    offered = {jump.name: jump.to for jump in time_travel.jumps()}
    with flashing_refusals(request):
        moment = offered.get(request.POST.get("jump", ""))
        if moment is None:
            raise time_travel.BACKWARDS(clock_at=clock.now())
        time_travel.move_to(moment)
        shown = wording.format_instant(moment, "%Y-%m-%d %H:%M")
        messages.success(request, gettext("The clock now reads %(time)s.") % {"time": shown})
    return redirect(return_address(request, "/"))
