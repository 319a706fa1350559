"""The operations that fill the table: environments, procedure calls, ports and the primitive procedures."""
