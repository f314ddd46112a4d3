"""How results are written out."""
