"""Source text in, facts out: tokens, names, effects and diagnostics.

Nothing here is public: use the `forth-lsp` command and its JSON, or the language server.
"""

__all__: list[str] = []
