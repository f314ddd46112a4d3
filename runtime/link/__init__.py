"""The link to another Forth: a program on this machine, or a board on a serial port."""
