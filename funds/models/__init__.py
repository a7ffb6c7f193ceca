from funds.models.calendars import CalendarYear
from funds.models.funds import Fund, ReviewRequest, TermsVersion
from funds.models.people import ApiToken, Firm, User
from funds.models.proposals import AccessRequest, Invitation, Proposal, TermsProposal

__all__ = [
    "AccessRequest",
    "ApiToken",
    "CalendarYear",
    "Firm",
    "Fund",
    "Invitation",
    "Proposal",
    "ReviewRequest",
    "TermsProposal",
    "TermsVersion",
    "User",
]
