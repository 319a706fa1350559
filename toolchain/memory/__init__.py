"""Programs and machines over vector memory: running them, and showing their lowered code."""
