"""Tables of jobs, under a header."""
