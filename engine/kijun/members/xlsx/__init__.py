"""Workbooks. They are read here, not by a library, because a check must know what those leave out: that a cell is
an error or a formula with no result and not empty, and that 0.5 was typed as 50%."""
