"""Rule text to syntax: the grammar, the syntax tree and syntax errors."""
