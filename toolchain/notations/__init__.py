"""The notations of hand-written machines (section 5.1), and how each becomes instructions."""
