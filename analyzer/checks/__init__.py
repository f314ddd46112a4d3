"""Which findings become diagnostics."""
