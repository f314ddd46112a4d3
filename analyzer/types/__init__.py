"""What each cell is, from where it was made, and what each word needs of the cells that it takes."""
