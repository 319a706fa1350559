"""From the data that the reader gives to the core forms: programs, the files that they load, and the expander."""
