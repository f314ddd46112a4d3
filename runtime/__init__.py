"""A Forth system compiled to Python, its sandbox and its test runner.

Nothing here is public: use `forth-lsp run` and `forth-lsp test`.
"""

__all__: list[str] = []
