"""Conflicts, repairs and consensus: questions about the subsets of some premises."""
