"""What each file seems to include, define and use, from one cheap pass over its tokens."""
