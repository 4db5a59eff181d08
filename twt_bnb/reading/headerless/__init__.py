"""Numbers with no header."""
