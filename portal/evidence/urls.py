from django.urls import path

from portal.evidence import views

app_name = "evidence"
urlpatterns = [
    path("funds/<str:code>/evidence/", views.fund_evidence, name="fund"),
    path("funds/<str:code>/evidence/packs/", views.request_pack, name="request_pack"),
    path("evidence/packs/<uuid:pk>/", views.pack, name="pack"),
    path("evidence/checkpoints/", views.all_checkpoints, name="checkpoints"),
    path("evidence/checkpoints/<str:chain>/<int:length>/", views.checkpoint, name="checkpoint"),
    path("evidence/keys/", views.public_keys, name="keys"),
]
