from funds.models.calendars import CalendarYear
from funds.models.factors import Authenticator, Factor, RecoveryCodes
from funds.models.funds import Fund, ReviewRequest, TermsVersion
from funds.models.people import ApiToken, Firm, User
from funds.models.proposals import AccessRequest, Invitation, Proposal, TermsProposal

__all__ = [
    "AccessRequest",
    "ApiToken",
    "Authenticator",
    "CalendarYear",
    "Factor",
    "Firm",
    "Fund",
    "Invitation",
    "Proposal",
    "RecoveryCodes",
    "ReviewRequest",
    "TermsProposal",
    "TermsVersion",
    "User",
]
