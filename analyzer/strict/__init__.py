"""`strict = true`: holds standard Forth to its comments, whose usual names become types."""
