"""Checks certificates, with nothing of the solver. docs/proofs.md proves the lemmas that its comments cite."""
