from django.urls import path

from authorizations.views import detail, overview, preparing
from authorizations.views.steps import STEPS

app_name = "notices"
urlpatterns = [
    path("", overview.overview, name="list"),
    path("new/", preparing.prepare, name="prepare"),
    path("suspend/", overview.suspend, name="suspend"),
    path("<uuid:pk>/", detail.detail, name="detail"),
    path("<uuid:pk>/change/", preparing.change, name="change"),
    path("<uuid:pk>/revise/", preparing.revise, name="revise"),
    path("<uuid:pk>/files/<uuid:file_id>/", detail.file, name="file"),
    *(
        path(f"<uuid:pk>/{step.slug}/", detail.take_step, {"step": step}, name=step.slug)
        for step in STEPS
    ),
]
