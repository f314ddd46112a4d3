"""Runs a program under a user's control, forwards and back, in a process of its own."""
