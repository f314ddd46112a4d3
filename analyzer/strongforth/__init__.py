"""StrongForth: Forth with static types and overloading. The checker and the runtime share these rules."""
