"""What is worked out about an image before any C is written. `Plan` in plan.py gathers it."""
