"""The lexer: an abstract text interpreter that asks the dictionary what each word does to the input."""
