"""A Forth 2012 system, its sandbox and its test runner."""
