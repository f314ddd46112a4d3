"""Compiles colon definitions to Python functions."""
