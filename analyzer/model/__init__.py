"""A project as a whole: its programs, read on demand, and the facts about each file."""
