"""The oracle interface, the built-in solver behind it, the PySAT adapter, and DIMACS."""
