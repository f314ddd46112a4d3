"""One file for each check and each excuse. `registry.py` finds them: nothing else need name a new one."""
