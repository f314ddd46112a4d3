"""The forth-lsp command and language server."""

__version__ = "0.1.0"
