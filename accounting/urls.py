from django.urls import URLPattern, URLResolver

from accounting import settlement_urls

app_name = "accounting"

urlpatterns: list[URLPattern | URLResolver] = [
    *settlement_urls.urlpatterns,
]
