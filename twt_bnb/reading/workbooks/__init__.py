"""Spreadsheets, turned into rows."""
