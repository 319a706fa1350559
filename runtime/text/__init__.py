"""From text to data and back: source files, the reader, the printer, and the exchange of values with Python."""
