"""Firms, people, funds, their terms and the calendars."""
