"""What turns text into instructions, and instructions into knowledge. Internal."""
