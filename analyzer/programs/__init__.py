"""Which files form a program, in what order, and on which system."""
