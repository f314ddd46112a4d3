"""The built-in words, by word set. Their effects are the rows of the word tables."""
