"""What a single cell says: a number, a date, a unit or a heading."""
