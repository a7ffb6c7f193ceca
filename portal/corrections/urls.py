from django.urls import path

from portal.corrections import views

app_name = "corrections"
urlpatterns = [
    path("", views.listing, name="list"),
    path("new/", views.new, name="new"),
    path("<uuid:pk>/", views.detail, name="detail"),
    path("<uuid:pk>/files/<uuid:file_id>/", views.file, name="file"),
    path("<uuid:pk>/report.pdf", views.report, name="report"),
]
