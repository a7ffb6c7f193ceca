from django.urls import path

from portal.fund_pages import calendars, cash, overview, payees, terms

urlpatterns = [
    path("funds/", overview.fund_list, name="fund_list"),
    path("funds/<slug:code>/", overview.overview, name="fund"),
    path("funds/<slug:code>/ledger/", cash.ledger, name="fund_ledger"),
    path("funds/<slug:code>/cash/", cash.movements, name="fund_cash"),
    path("funds/<slug:code>/cash/enter/", cash.enter, name="enter_cash"),
    path("funds/<slug:code>/cash/<uuid:pk>/approve/", cash.approve, name="approve_cash"),
    path("funds/<slug:code>/cash/<uuid:pk>/decline/", cash.decline, name="decline_cash"),
    path("funds/<slug:code>/payees/", payees.register, name="fund_payees"),
    path("funds/<slug:code>/payees/propose/", payees.propose, name="propose_payee"),
    path("funds/<slug:code>/payees/<uuid:pk>/confirm/", payees.confirm, name="confirm_payee"),
    path("funds/<slug:code>/payees/<uuid:pk>/remove/", payees.remove, name="remove_payee"),
    path("funds/<slug:code>/terms/", terms.terms, name="fund_terms"),
    path("funds/<slug:code>/terms/<int:number>/", terms.terms, name="fund_terms"),
    path("calendar/", calendars.calendar, name="calendar"),
    path("calendar/<int:year>/", calendars.calendar, name="calendar"),
    path("calendar/<int:year>/confirm/", calendars.confirm_year, name="confirm_year"),
    path("calendar/load/", calendars.load_year, name="load_year"),
    path("calendar/close/", calendars.close_day, name="close_day"),
]
