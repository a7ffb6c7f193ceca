from django.urls import path

from recovery import views

app_name = "recovery"
urlpatterns = [
    path("", views.listing, name="list"),
    path("<uuid:pk>/", views.detail, name="detail"),
]
