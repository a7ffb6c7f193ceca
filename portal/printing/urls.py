from django.urls import URLPattern, URLResolver, path
from django.views.generic import RedirectView

app_name = "printing"
urlpatterns: list[URLPattern | URLResolver] = [
    path(
        "instructions/<uuid:pk>/voucher.pdf",
        RedirectView.as_view(pattern_name="account"),
        name="voucher",
    ),
    path(
        "instructions/<uuid:pk>/receipt.pdf",
        RedirectView.as_view(pattern_name="account"),
        name="receipt",
    ),
    path(
        "notices/<uuid:pk>/notice.pdf", RedirectView.as_view(pattern_name="account"), name="notice"
    ),
]
