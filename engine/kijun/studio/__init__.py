"""The local web app: a thin layer over the library, on one working folder."""
