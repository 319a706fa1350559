"""The fast engine: it translates hot register code to Python."""
