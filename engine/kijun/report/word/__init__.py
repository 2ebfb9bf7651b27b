"""The document model as a Word file. It needs no Pango."""
