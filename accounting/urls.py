from django.urls import URLPattern, URLResolver, include, path

from accounting import settlement_urls
from accounting.views import entering_values, fees, valuations

app_name = "accounting"

_VALUATIONS = [
    path("", valuations.of_fund, name="valuations"),
    path("enter/", entering_values.enter, name="enter_valuation"),
    path("import/", entering_values.import_values, name="import_valuations"),
    path("<slug:day>/", valuations.one_day, name="valuation"),
    path("<slug:day>/dispute/", valuations.dispute, name="dispute_valuation"),
]
_FEES = [
    path("", fees.of_fund, name="fees"),
    path("payees/propose/", fees.propose_payee, name="propose_fee_payee"),
    path("payees/<uuid:pk>/confirm/", fees.confirm_payee, name="confirm_fee_payee"),
    path("payees/<uuid:pk>/end/", fees.end_payee, name="end_fee_payee"),
    path("<slug:month>/<slug:key>/", fees.statement, name="fee_statement"),
    path("<slug:month>/<slug:key>/prepare/", fees.prepare, name="prepare_fee"),
]

urlpatterns: list[URLPattern | URLResolver] = [
    path("valuations/", valuations.across_funds, name="valuation_review"),
    path("valuations/import/", entering_values.import_values, name="import_valuations"),
    path("funds/<slug:code>/valuations/", include(_VALUATIONS)),
    path("funds/<slug:code>/fees/", include(_FEES)),
    *settlement_urls.urlpatterns,
]
