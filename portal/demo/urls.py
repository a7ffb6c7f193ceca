from django.urls import path

from portal.demo import bank_views, views

app_name = "demo"
urlpatterns = [
    path("role/", views.switch_role, name="switch_role"),
    path("bank/", bank_views.page, name="bank"),
    path("bank/statement/", bank_views.statement, name="bank_statement"),
    path("clock/", views.move_clock, name="move_clock"),
]
