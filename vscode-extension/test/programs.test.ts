import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { delimiter, join, relative } from "node:path";
import { after, test } from "node:test";
import { checkedPython, checkedServer, findPython, located, onPath } from "../src/programs";

const folder = mkdtempSync(join(tmpdir(), "programs-"));
after(() => {
  rmSync(folder, { recursive: true });
});

function program(name: string, script: string): string {
  writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return join(folder, name);
}

const old = program("old", `echo '["/old/python", 3, 9]'`);
const recent = program("recent", `echo '["/recent/python", 3, 11]'`);
const broken = program("broken", "echo no such version >&2; exit 1");
const other = program("other", "echo hello");
const missing = join(folder, "missing");

test("the first Python that is new enough is taken", async () => {
  assert.equal(await findPython([[missing], [old], [broken], [other], [recent]]), "/recent/python");
});

test("a Python that is too old is named", async () => {
  await assert.rejects(findPython([[missing], [old]]), /3\.11 or newer, and found only 3\.9\. Install/);
});

test("a Python from the setting is never passed over", async () => {
  await assert.rejects(checkedPython(old), /forth-lsp\.python, is Python 3\.9\./);
  await assert.rejects(checkedPython(missing), /was not found/);
  await assert.rejects(checkedPython(broken), /could not be run \(no such version\)/);
  await assert.rejects(checkedPython(other), /is not Python/);
});

test("a server from the setting must be forth-lsp", async () => {
  await assert.rejects(checkedServer([other]), /forth-lsp\.server, is not forth-lsp/);
});

test("a bare name is made absolute from the PATH, and never from the working directory", async () => {
  const server = program("forth-server.exe", "echo forth-lsp 1");
  assert.equal(onPath("forth-server", ["", missing, folder].join(delimiter), "win32"), server);
  assert.equal(onPath("forth-server", relative(".", folder), "win32"), undefined);
  process.env.PATH = [folder, process.env.PATH].join(delimiter);
  assert.deepEqual(await checkedServer(["forth-server.exe", "--stdio"]), [server, "--stdio"]);
});

test("paths start at the home folder or the workspace", () => {
  const given = ["python3", "~/python", ".venv/python", "${workspaceFolder}/python", "/bin/python"];
  assert.deepEqual(
    given.map((path) => located(path, "/shapes")),
    ["python3", join(homedir(), "python"), "/shapes/.venv/python", "/shapes/python", "/bin/python"],
  );
});
