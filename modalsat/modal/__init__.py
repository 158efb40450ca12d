"""Formulas, logics, Kripke models and their checker."""
