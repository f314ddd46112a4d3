"""Scores the checker on folders of other people's Forth, through its command line alone."""
