from django.urls import path

from portal.demo import views

app_name = "demo"
urlpatterns = [
    path("role/", views.switch_role, name="switch_role"),
    path("clock/", views.move_clock, name="move_clock"),
]
