"""A bare LSP client, which shares no code with the server."""

import json
import queue
import subprocess
import threading

from tests.support import COMMAND

RICH_TEXT = {
    "hover": {"contentFormat": ["markdown"]},
    "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
}


class Editor:
    def __init__(self, root, *command):
        self.root = root
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        self.process = subprocess.Popen(command or [COMMAND], cwd=root.parent, **pipes)
        self.inbox = queue.SimpleQueue()
        self.seen = []
        self.serial = 0
        self.replies = {}
        """To the server's requests, by method."""
        threading.Thread(target=self.listen, daemon=True).start()

    def listen(self):
        stream = self.process.stdout
        while header := stream.readline():
            while stream.readline().strip():
                pass
            message = json.loads(stream.read(int(header.split(b":")[1])))
            if "id" in message and "method" in message:
                reply = {"id": message.pop("id"), "result": self.replies.get(message["method"])}
                self.write(json.dumps({"jsonrpc": "2.0", **reply}).encode())
            self.inbox.put(message)

    def start(self, capabilities=None, **options):
        params = {"processId": None, "rootUri": self.root.as_uri(), "initializationOptions": options}
        offered = {"textDocument": {}} | (capabilities or {})
        offered["textDocument"] = RICH_TEXT | offered["textDocument"]
        answer = self.ask("initialize", params | {"capabilities": offered})["result"]
        self.tell("initialized", {})
        return answer

    def write(self, body):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def tell(self, method, params, **more):
        self.write(json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode())

    def send(self, method, params):
        self.serial += 1
        self.tell(method, params, id=self.serial)
        return self.serial

    def wait(self, key, value):
        while not (found := [one for one in self.seen if key in one and one[key] == value]):
            self.seen.append(self.inbox.get(timeout=40))
        self.seen.remove(found[0])
        return found[0]

    def ask(self, method, params):
        return self.wait("id", self.send(method, params))

    def open(self, text, name="a.fs"):
        document = {"uri": (self.root / name).as_uri(), "languageId": "forth", "version": 1, "text": text}
        self.tell("textDocument/didOpen", {"textDocument": document})
        return document["uri"]

    def replace(self, uri, version, text):
        change = {"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"text": text}]}
        self.tell("textDocument/didChange", change)

    def published(self):
        return self.wait("method", "textDocument/publishDiagnostics")["params"]

    def hover(self, uri, line, character):
        place = {"textDocument": {"uri": uri}, "position": {"line": line, "character": character}}
        return self.ask("textDocument/hover", place)["result"]["contents"]["value"]

    def at(self, method, marked, **more):
        """Opens a text, and asks at its caret, or about the range between two."""
        places = [marked[:n].replace("^", "").split("\n") for n, char in enumerate(marked) if char == "^"]
        ends = [{"line": len(lines) - 1, "character": len(lines[-1])} for lines in places]
        params = {"textDocument": {"uri": self.open(marked.replace("^", ""))}, **more}
        if ends:
            params |= {"position": ends[0], "range": {"start": ends[0], "end": ends[-1]}}
        answer = self.ask(f"textDocument/{method}", params)
        return answer.get("error") or answer["result"]

    def run_tests(self, uri):
        return self.send(
            "workspace/executeCommand", {"command": "forth.runTests", "arguments": [{"uri": uri}]}
        )
