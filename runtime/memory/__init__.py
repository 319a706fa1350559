"""List memory as vectors (section 5.3), and its two garbage collectors, which are register code."""
