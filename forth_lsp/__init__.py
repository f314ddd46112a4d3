"""The forth-lsp command and language server. Of its Python names, only `__version__` is public."""

__all__ = ["__version__"]
__version__ = "0.1.0"
