"""Syntax to a checked, immutable rule graph: names, units, amendments and reuse."""
