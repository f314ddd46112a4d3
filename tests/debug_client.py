"""A bare client of the Debug Adapter Protocol, which shares no code with the adapter."""

import json
import queue
import subprocess
import threading

from tests.support import COMMAND


class Client:
    def __init__(self, root):
        self.root = root
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        self.process = subprocess.Popen([COMMAND, "debug"], cwd=root, **pipes)
        self.inbox = queue.SimpleQueue()
        self.unread, self.all = [], []
        self.serial = 0
        threading.Thread(target=self.listen, daemon=True).start()
        self.ask("initialize", adapterID="forth", supportsInvalidatedEvent=True)

    def listen(self):
        stream = self.process.stdout
        while header := stream.readline():
            stream.readline()
            self.all.append(message := json.loads(stream.read(int(header.split(b":")[1]))))
            self.inbox.put(message)

    def write(self, body):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def wait(self, wanted, seconds=120):
        while not (found := next(filter(wanted, self.unread), None)):
            self.unread.append(self.inbox.get(timeout=seconds))
        self.unread.remove(found)
        return found

    def send(self, command, **arguments):
        self.serial += 1
        request = {"seq": self.serial, "type": "request", "command": command, "arguments": arguments}
        self.write(json.dumps(request).encode())
        return self.wait(lambda one: one.get("request_seq") == request["seq"])

    def ask(self, command, **arguments):
        response = self.send(command, **arguments)
        assert response["success"], response
        return response["body"]

    def outcome(self):
        """The next stop, or the end."""
        return self.wait(lambda one: one.get("event") in ("stopped", "exited"))["body"]

    def prepare(self, text, breakpoints=(), name="a.fs", **launch):
        (self.root / name).write_text(text)
        self.ask("launch", program=str(self.root / name), **launch)
        self.break_at(*breakpoints, name=name)

    def start(self, *arguments, **launch):
        self.prepare(*arguments, **launch)
        return self.move("configurationDone")

    def break_at(self, *breakpoints, name="a.fs"):
        wishes = [one if isinstance(one, dict) else {"line": one} for one in breakpoints]
        return self.ask("setBreakpoints", source={"path": str(self.root / name)}, breakpoints=wishes)[
            "breakpoints"
        ]

    def move(self, command):
        self.ask(command, threadId=1)
        return self.outcome()

    def frames(self):
        return self.ask("stackTrace", threadId=1)["stackFrames"]

    def word(self):
        """The text that the innermost frame marks."""
        frame = self.frames()[0]
        with open(frame["source"]["path"]) as file:
            return file.read().split("\n")[frame["line"] - 1][frame["column"] - 1 : frame["endColumn"] - 1]

    def words(self, *commands):
        return " ".join("end" if "exitCode" in self.move(one) else self.word() for one in commands)

    def reference(self, scope, frame=1):
        scopes = self.ask("scopes", frameId=frame)["scopes"]
        return next(one["variablesReference"] for one in scopes if one["name"] == scope)

    def rows(self, scope, frame=1):
        reference = self.reference(scope, frame) if isinstance(scope, str) else scope
        return self.ask("variables", variablesReference=reference)["variables"]

    def values(self, scope="Data stack", frame=1):
        return {one["name"]: one["value"] for one in self.rows(scope, frame)}

    def stack(self):
        return " ".join(reversed(self.values().values()))

    def evaluate(self, text, context="repl"):
        return self.ask("evaluate", expression=text, context=context, frameId=1)["result"]

    def output(self, category="stdout"):
        bodies = (one["body"] for one in self.all if one.get("event") == "output")
        return "".join(one["output"] for one in bodies if one["category"] == category)

    def close(self):
        with self.process as process:
            process.stdin.close()
            try:
                process.wait(30)
            finally:
                process.kill()
            assert b"Traceback" not in process.stderr.read()
