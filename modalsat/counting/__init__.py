"""Counts, compiled forms and cases of the situations that a problem allows."""
