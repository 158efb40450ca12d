"""Modal formulas as CNF over a number of worlds, the bounds on that number, and the search for the least."""
