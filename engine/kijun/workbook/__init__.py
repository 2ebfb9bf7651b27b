"""A calculation as an Excel workbook of live formulas."""

from kijun.workbook.book import workbook_bytes

__all__ = ["workbook_bytes"]
