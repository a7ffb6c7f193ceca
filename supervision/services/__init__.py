from supervision.services.payees import confirm_payee, propose_payee, remove_payee

__all__ = ["confirm_payee", "propose_payee", "remove_payee"]
