"""Running a program several times, to compare its counts or to see how they grow."""
