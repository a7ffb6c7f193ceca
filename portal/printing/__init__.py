"""Vouchers, receipts and notices as PDFs."""
