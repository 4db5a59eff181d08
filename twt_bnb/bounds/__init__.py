"""Lower bounds on their own: one ascent, its methods, and the bound for other people's searches."""
