"""Tokens, and the Lark grammars for forms and stack comments."""
