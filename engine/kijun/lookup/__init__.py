"""Where rules and numbers come from: look-up, search, explanation and comparison."""
