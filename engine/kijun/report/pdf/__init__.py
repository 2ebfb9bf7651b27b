"""HTML → PDF/A-3b, on all cores. Only `press` and `shortcuts` reach into WeasyPrint."""
