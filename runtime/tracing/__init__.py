"""Follows a program word by word, for hover, coverage and the debugger."""
