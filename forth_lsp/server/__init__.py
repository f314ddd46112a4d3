"""The language server: a module for each feature."""
