"""From a problem to a result: options, the choice of methods, the incremental solver, and threads."""
