from django.urls import URLPattern, URLResolver, path
from django.views.generic import RedirectView

urlpatterns: list[URLPattern | URLResolver] = [
    path("funds/", RedirectView.as_view(pattern_name="account"), name="fund_list"),
    path("funds/<slug:code>/", RedirectView.as_view(pattern_name="account"), name="fund"),
    path("calendar/", RedirectView.as_view(pattern_name="account"), name="calendar"),
]
