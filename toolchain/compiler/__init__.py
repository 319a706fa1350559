"""The compiler of section 5.5: from core forms to instruction sequences."""
