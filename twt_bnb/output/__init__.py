"""Results and instances as text and files."""
