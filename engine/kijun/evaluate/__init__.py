"""The rule graph on columns of members."""
