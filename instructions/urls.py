from django.urls import URLPattern, URLResolver, path
from django.views.generic import RedirectView

app_name = "instructions"
urlpatterns: list[URLPattern | URLResolver] = [
    path("", RedirectView.as_view(pattern_name="account"), name="list"),
    path("<uuid:pk>/", RedirectView.as_view(pattern_name="account"), name="detail"),
]
