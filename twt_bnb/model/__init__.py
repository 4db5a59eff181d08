"""The problem: its data, checked and scaled to whole numbers, and its limits."""
