"""Formulas, numbers and drawings, set for the page."""
