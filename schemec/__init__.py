"""Chapter 5 of SICP as one toolchain."""
