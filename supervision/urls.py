from django.urls import include, path

from supervision.views import payees
from supervision.views.importing import ImportPage
from supervision.views.pages import ConsentsPage, DepositsPage, ListPage

app_name = "supervision"
_OF_A_FUND = [
    path("lists/", ListPage.as_view(), name="lists"),
    path("lists/consents/", ConsentsPage.as_view(), name="consents"),
    path("lists/<slug:kind>/", ListPage.as_view(), name="list"),
    path("lists/<slug:kind>/import/", ImportPage.as_view(), name="import"),
    path("deposits/", DepositsPage.as_view(), name="deposits"),
    path("payees/import/", ImportPage.as_view(), name="import_payees"),
    path("payees/history/", payees.history, name="payee_history"),
    path("payees/confirm/", payees.confirm_all, name="confirm_payees"),
]
urlpatterns = [path("funds/<slug:code>/", include(_OF_A_FUND))]
