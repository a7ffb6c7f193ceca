from common.phrases import Labelled, shown_for
from common.phrases import translatable as _


@shown_for("firm_kind")
class FirmKind(Labelled):
    MANAGER = "manager", _("Manager")
    CUSTODIAN = "custodian", _("Custodian")
    AUDITOR = "auditor", _("Audit firm")


@shown_for("user_role")
class Role(Labelled):
    """A person has one. What a manager's staff may sign is in the notices, not here."""

    STAFF = "staff", _("Manager staff")
    OPERATOR = "operator", _("Custodian operator")
    AUDITOR = "auditor", _("Auditor")
    ADMIN = "admin", _("Administrator")


ROLES_AT = {
    FirmKind.MANAGER: (Role.STAFF, Role.ADMIN),
    FirmKind.CUSTODIAN: (Role.OPERATOR, Role.AUDITOR, Role.ADMIN),
    FirmKind.AUDITOR: (Role.AUDITOR,),
}


@shown_for("scope")
class Scope(Labelled):
    READ = "read", _("Read")
    PREPARE = "prepare", _("Prepare and edit")
    SIGN = "sign", _("Submit and sign")
    OPERATE = "operate", _("Confirm, execute and enter cash")


SCOPES_OF = {
    Role.STAFF: (Scope.READ, Scope.PREPARE, Scope.SIGN),
    Role.OPERATOR: (Scope.READ, Scope.OPERATE),
    Role.AUDITOR: (Scope.READ,),
    Role.ADMIN: (Scope.READ,),
}


@shown_for("rail")
class Rail(Labelled):
    """How a fund's payments reach the bank."""

    BOOK = "book", _("Keyed into the bank's system")
    ISO20022 = "iso20022", _("ISO 20022 payment files")


@shown_for("kind")
class Kind(Labelled):
    """What an instruction pays for."""

    INVESTMENT = "investment", _("Investment")
    INTERBANK = "interbank", _("Interbank trade")
    DEPOSIT = "deposit", _("Bank deposit")
    IPO = "ipo", _("Offline IPO payment")
    T0_SETTLEMENT = "t0_settlement", _("T+0 non-guaranteed settlement")
    FUTURES_MARGIN = "futures_margin", _("Futures margin")
    CLEARING = "clearing", _("Clearing-house settlement")
    REDEMPTION = "redemption", _("Redemption")
    DIVIDEND = "dividend", _("Dividend")
    FEE = "fee", _("Fee")
    OTHER = "other", _("Other payment")


# A clearing house's notice stands in for the manager's signatures, so nobody signs that kind.
SIGNED_KINDS = tuple(kind for kind in Kind if kind is not Kind.CLEARING)
