"""Solves on executors: many instances at once, or one in parts."""
