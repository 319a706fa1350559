"""Text and data: source files and places in them, the reader, and the printer."""
