"""The incremental solver, and what is built on it: conflicts, repairs, contexts and consensus."""
