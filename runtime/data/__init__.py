"""Scheme's values and environments, places in source text, and errors. Everything else is built on these."""
