"""The Python API. Import its names from `schemec` itself."""
