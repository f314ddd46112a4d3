"""How much the checker follows. Past a limit it says so, and goes on with the rest."""

LARGEST_FILE = 8_000_000
"""In characters."""
DEEPEST_NESTING = 200
"""Of control structures and quotations in one definition."""
DEEPEST_INCLUDE = 40
MOST_LOADS_OF_A_FILE = 200
MOST_MACRO_STEPS = 20_000
DEEPEST_MACRO = 40
DEEPEST_STACK = 1000
MOST_ALTERNATIVES = 32
"""Stacks of different depths at one point."""
MOST_DIAGNOSTICS = 200
"""In one file."""
