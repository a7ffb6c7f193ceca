from authorizations.models.grant import Grant
from authorizations.models.notices import Coverage, Mandate, Notice, Signatory, Suspension
from authorizations.models.standing import StandingAuthority

__all__ = ["Coverage", "Grant", "Mandate", "Notice", "Signatory", "StandingAuthority", "Suspension"]
