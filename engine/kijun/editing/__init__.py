"""Changing rules: forms, drafts, differences, and a working folder with its history."""
