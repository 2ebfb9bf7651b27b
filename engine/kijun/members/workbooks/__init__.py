"""Workbooks, as a person sees them. XLSX and ODS are read here, not by a library, because a check must know what those
leave out: that a cell is an error, hidden, struck out or stale, and that 200 is shown as φ16@200."""
