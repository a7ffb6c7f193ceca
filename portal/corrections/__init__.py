"""Correction notices: their pages, routes and the report for the regulator."""
