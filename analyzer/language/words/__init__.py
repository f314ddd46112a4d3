"""Words as data: the built-in tables and the dialects that choose among them."""
