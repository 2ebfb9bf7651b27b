"""Varies a calculation's examples in search of verdicts that cannot be right."""
