from django.urls import path

from portal.administration.views import decisions, firms, funds, home, people
from portal.administration.views.guard import View, for_administrators

_ROUTES: list[tuple[str, View, str]] = [
    ("", home.home, "home"),
    ("firms/", firms.firms, "firms"),
    ("people/", people.people, "people"),
    ("people/invite/", people.invite, "invite"),
    ("people/<int:person_id>/", people.person, "person"),
    ("people/<int:person_id>/contact/", people.change_contact, "change_contact"),
    ("people/<int:person_id>/role/", people.change_role, "change_role"),
    ("people/<int:person_id>/reset/", people.reset, "reset"),
    ("people/<int:person_id>/deactivate/", people.deactivate, "deactivate"),
    ("people/<int:person_id>/reactivate/", people.reactivate, "reactivate"),
    ("people/<int:person_id>/funds/", people.assign_fund, "assign_fund"),
    ("people/<int:person_id>/funds/<slug:code>/remove/", people.remove_fund, "remove_fund"),
    ("access/<uuid:pk>/", decisions.access_request, "access_request"),
    ("funds/", funds.funds, "funds"),
    ("funds/new/", funds.add_fund, "add_fund"),
    ("funds/<slug:code>/", funds.fund, "fund"),
    ("funds/<slug:code>/terms/", funds.propose_terms, "propose_terms"),
    ("funds/<slug:code>/rail/", funds.change_rail, "change_rail"),
    ("terms/<uuid:pk>/", decisions.terms_proposal, "terms_proposal"),
]

app_name = "administration"
urlpatterns = [path(route, for_administrators(view), name=name) for route, view, name in _ROUTES]
