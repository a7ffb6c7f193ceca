from django.urls import path

from portal.auditing import timeliness, views

urlpatterns = [
    path("", views.search, name="audit"),
    path("events/<str:chain>/<int:sequence>/", views.event, name="audit_event"),
    path("chains/", views.chains, name="audit_chains"),
    path("chains/<str:chain>/verify/", views.verify, name="verify_chain"),
    path("timeliness/", timeliness.timeliness, name="audit_timeliness"),
]
