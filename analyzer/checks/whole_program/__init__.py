"""What no body shows by itself: what is stored where, what callers agree on, and what a comment's name means.

This is a second layer. It never changes a word or a form, so each file's answer is as if worked out afresh.
"""
