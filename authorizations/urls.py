from django.urls import URLPattern, URLResolver, path
from django.views.generic import RedirectView

app_name = "notices"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", RedirectView.as_view(pattern_name="account"), name="list"),
    path("<uuid:pk>/", RedirectView.as_view(pattern_name="account"), name="detail"),
    path(
        "<uuid:pk>/files/<uuid:file_id>/", RedirectView.as_view(pattern_name="account"), name="file"
    ),
]
