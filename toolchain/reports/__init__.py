"""Knowledge about code and runs, laid out for people to read."""
