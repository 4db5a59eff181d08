"""Certificates: making them, and checking them without the solver."""
