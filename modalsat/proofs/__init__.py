"""Certificates: their files, and checkers that share nothing with the prover."""
