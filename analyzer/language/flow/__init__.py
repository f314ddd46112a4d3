"""Control flow as a graph of blocks, shared by the checker and the compiler."""
