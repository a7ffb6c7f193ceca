from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import set_language

from portal.views import account, home, login

urlpatterns = [
    path("", home.home, name="home"),
    path("desk/", home.desk, name="desk"),
    path("login/", login.login, name="login"),
    path("login/code/", login.verify, name="verify"),
    path("login/enrol/", login.enrol, name="enrol"),
    path("invitation/", login.accept_invitation, name="invitation"),
    path("logout/", login.logout, name="logout"),
    path("session/", login.session, name="session"),
    path("language/", login_not_required(set_language), name="set_language"),
    path("account/", account.account, name="account"),
    path("account/password/", account.change_password, name="change_password"),
    path("account/recovery-codes/", account.renew_recovery_codes, name="renew_recovery_codes"),
    path("account/tokens/", account.create_token, name="create_token"),
    path("account/tokens/<int:token_id>/revoke/", account.revoke_token, name="revoke_token"),
    path("instructions/", include("instructions.urls")),
    path("notices/", include("authorizations.urls")),
    path("", include("portal.fund_pages.urls")),
    path("", include("banking.urls")),
    path("", include("banking.reconciliation_urls")),
    path("", include("accounting.urls")),
    path("", include("supervision.urls")),
    path("corrections/", include("portal.corrections.urls")),
    path("recovery/", include("recovery.urls")),
    path("audit/", include("portal.auditing.urls")),
    path("", include("portal.evidence.urls")),
    path("inbox/", include("portal.alerts.urls")),
    path("print/", include("portal.printing.urls")),
    path("demo/", include("portal.demo.urls")),
    path("administration/", include("portal.administration.urls")),
    path("api/v1/demo/", include("portal.demo.api")),
    path("api/v1/", include("portal.api_urls")),
]

handler400 = "portal.views.errors.bad_request"
handler404 = "portal.views.errors.not_found"
handler500 = "portal.views.errors.server_error"
