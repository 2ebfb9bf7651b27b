"""Results to documents: HTML, PDF, tables and workbooks."""
