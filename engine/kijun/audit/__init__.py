"""The record that a PDF report carries, and its verification."""
