from collections.abc import Iterable

from django.urls import URLPattern, include, path

from authorizations.views import detail, overview, preparing, standing, standing_steps, steps
from authorizations.views.taking import Pages, take_step


def _step_routes(offered: Iterable[steps.Step], pages: Pages) -> list[URLPattern]:
    return [
        path(f"<uuid:pk>/{step.slug}/", take_step, {"step": step, "pages": pages}, name=step.slug)
        for step in offered
    ]


_STANDING = [
    path("", standing.overview, name="list"),
    path("new/", standing.prepare, name="prepare"),
    path("<uuid:pk>/", standing.detail, name="detail"),
    path("<uuid:pk>/change/", standing.prepare, name="change"),
    path("<uuid:pk>/files/<uuid:file_id>/", standing.file, name="file"),
    *_step_routes(standing_steps.STEPS, standing.PAGES),
]

app_name = "notices"
urlpatterns = [
    path("", overview.overview, name="list"),
    path("new/", preparing.prepare, name="prepare"),
    path("suspend/", overview.suspend, name="suspend"),
    path("standing/", include((_STANDING, "standing"))),
    path("<uuid:pk>/", detail.detail, name="detail"),
    path("<uuid:pk>/change/", preparing.change, name="change"),
    path("<uuid:pk>/revise/", preparing.revise, name="revise"),
    path("<uuid:pk>/files/<uuid:file_id>/", detail.file, name="file"),
    *_step_routes(steps.STEPS, detail.PAGES),
]
