"""Runs StrongForth, by turning each overload that the type rules choose into standard Forth."""
