"""Each kind of text file, and data frames, turned into rows."""
