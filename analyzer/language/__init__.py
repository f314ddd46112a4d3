"""What words, numbers, effects, stack comments and flow graphs are."""
