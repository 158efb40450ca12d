"""Proofs of unsatisfiability: their files, and a checker that shares nothing with the prover."""
