"""Hand-written machines: reading them and running them."""
