"""The register machine of section 5.2: its instructions, its assembler, its stack, and the engine that steps it."""
