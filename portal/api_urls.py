from django.urls import URLPattern, URLResolver, path, re_path

from accounting.api import settlement
from accounting.api.dividends import Dividends
from accounting.api.fees import FeePayees, Fees
from accounting.api.valuations import Valuations
from authorizations.api import views as notices
from authorizations.api.standing import StandingAuthorities
from banking.api import payment_files, reconciliation
from funds.api import views as funds
from funds.api.files import Files
from funds.api.resources import routes
from instructions.api import bulk, imports, keying, paying, querying, revoking, sending
from ledger.api import views as cash
from portal.alerts.api import Inbox
from portal.corrections.api import Corrections
from portal.evidence.api import Checkpoints, Packs
from portal.views import api_reference
from recovery.api import Pauses
from supervision.api.entries import Consents, Deposits, Listings
from supervision.api.payees import Payees

# The reference page lists the routes in this order.
urlpatterns: list[URLPattern | URLResolver] = [
    *routes(
        ("", funds.Caller),
        ("instructions", sending.Instructions),
        ("instructions", sending.OneInstruction),
        ("instructions", paying.Paying),
        ("instructions", revoking.Revoking),
        ("instructions", querying.Querying),
        ("instructions", keying.Keying),
        ("instructions/bulk", bulk.Bulk),
        ("imports", imports.Imports),
        ("files", Files),
        ("templates", sending.Templates),
        ("funds", funds.Funds),
        ("funds", cash.FundCash),
        ("funds/<str:code>/entries", cash.Entries),
        ("", funds.Timing),
        ("receipts", cash.Receipts),
        ("freezes", cash.Freezes),
        ("unfreezes", cash.Unfreezes),
        ("charges", cash.Charges),
        ("expected-receipts", cash.ExpectedReceipts),
        ("statement-files", reconciliation.StatementFiles),
        ("statements", reconciliation.Statements),
        ("reconciliation-days", reconciliation.ReconciliationDays),
        ("reconciliation-items", reconciliation.ReconciliationItems),
        ("breaks", reconciliation.Breaks),
        ("clearing-accounts", settlement.ClearingAccounts),
        ("registrar-figures", settlement.Figures),
        ("funds", settlement.FundSettlement),
        ("dividends", Dividends),
        ("payees", Payees),
        ("valuations", Valuations),
        ("fees", Fees),
        ("fee-payees", FeePayees),
        ("listings", Listings),
        ("deposits", Deposits),
        ("consents", Consents),
        ("corrections", Corrections),
        ("notices", notices.Notices),
        ("standing-authorities", StandingAuthorities),
        ("suspensions", notices.Suspensions),
        ("payment-files", payment_files.PaymentFiles),
        ("bank-answers", payment_files.BankAnswers),
        ("bank-exceptions", payment_files.BankExceptions),
        ("payment-pauses", Pauses),
        ("events", funds.Events),
        ("checkpoints", Checkpoints),
        ("evidence-packs", Packs),
        ("notifications", Inbox),
    ),
    path("schema/", api_reference.SchemaView.as_view(), name="api-schema"),
    path("docs/", api_reference.ReferenceView.as_view(), name="api-docs"),
    re_path(r"[^/]\Z", api_reference.add_slash),
]
