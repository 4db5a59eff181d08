"""Tables of setup times."""
