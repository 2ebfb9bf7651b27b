"""The document model as HTML, for a browser, the studio and the PDF."""
