"""A fund's terms, as they are and as they were."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from common.refusals import NOT_FOUND
from funds.queries import get_fund
from funds.terms_wording import describe, differences
from funds.views.request import PageRequest


@require_safe
def terms(request: PageRequest, code: str, number: int | None = None) -> HttpResponse:
    fund = get_fund(request.user, code)
    versions = {version.number: version for version in fund.terms_versions.order_by("-number")}
    latest = max(versions)
    shown = versions.get(latest if number is None else number)
    if shown is None:
        raise NOT_FOUND()
    earlier = versions.get(shown.number - 1)
    context = {
        "fund": fund,
        "versions": versions.values(),
        "shown": shown,
        "successor": versions.get(shown.number + 1),
        "groups": describe(shown.terms),
        "changes": differences(earlier.terms, shown.terms) if earlier else [],
    }
    return render(request, "funds/terms.html", context)
