"""Results as tables, and blank forms to fill in."""
