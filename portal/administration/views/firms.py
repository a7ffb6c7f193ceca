from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from common import exports
from funds import queries
from funds.services import setup
from funds.views.request import PageRequest
from portal.administration.forms import FirmForm
from portal.administration.views import columns


def firms(request: PageRequest) -> HttpResponseBase:
    form = FirmForm(request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            firm = setup.add_firm(actor=request.user, **form.cleaned_data)
            messages.success(request, _("%(name)s has been added.") % {"name": firm.name})
            return redirect("administration:firms")
    rows = queries.administered_firms(request.user).annotate(
        people_count=Count("people", filter=Q(people__is_active=True), distinct=True),
        fund_count=Count("funds", distinct=True),
    )
    if exports.wanted(request):
        return exports.respond(request, _("Firms"), columns.FIRMS, rows.order_by("code"))
    context = {"firms": rows.order_by("code"), "form": form}
    return render(request, "administration/firms.html", context)
