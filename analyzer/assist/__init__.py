"""What an editor asks beyond diagnostics. Answers are offsets and text, with nothing of the protocol."""
