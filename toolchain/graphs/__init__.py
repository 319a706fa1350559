"""Control-flow graphs of register code, and the data-flow analyses that are solved on them."""
