"""A Forth 2012 system, its sandbox and its test runner.

The public part, in modules of their own so that each caller imports only what it needs:

- `runtime.jobs`: requests and answers, as plain data.
- `runtime.worker.Worker`: answers them in a child process that can be killed.
- `runtime.testing.run_tests(job, line=None)`: runs a file's tests in this process.
- `runtime.system.boot`: an ordinary Forth.
"""
