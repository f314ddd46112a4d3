"""The debug adapter: the Debug Adapter Protocol on one side, the runtime's debugger on the other."""
