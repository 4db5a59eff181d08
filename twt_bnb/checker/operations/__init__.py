"""Proofs for machines that wait for each other."""
