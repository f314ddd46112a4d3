"""Source text in, facts out: tokens, names, effects and diagnostics."""
