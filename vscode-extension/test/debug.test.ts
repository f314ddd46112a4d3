import assert from "node:assert/strict";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import type { DebugProtocol } from "@vscode/debugprotocol";

const folder = realpathSync(mkdtempSync(join(tmpdir(), "debug-")));
after(() => {
  rmSync(folder, { recursive: true });
});

/** The type of each field, as the protocol declares it. The compiler checks that none that it requires is left out. */
type Shape<T> = { [Key in keyof T]: NonNullable<T[Key]> extends number ? "number" : unknown };

function fits<T extends object>(value: T, shape: Shape<T>): void {
  const kinds = Object.entries(value).map(([key, field]) => [key, typeof field]);
  assert.deepEqual(Object.fromEntries(kinds), shape);
}

void test("the protocol's own client debugs a failing test, forwards and back", async () => {
  const program = join(folder, "a.fs");
  writeFileSync(program, ": half ( n -- n2 )\n  1+ 2/ ;\nT{ 7 half -> 3 }T\n");
  const client = new DebugClient(
    process.env.FORTH_LSP ?? resolve("../.venv/bin/forth-lsp"),
    "debug",
    "forth",
  );
  client.defaultTimeout = 120_000;
  const thread = { threadId: 1 };

  async function stopAfter(request: Promise<unknown>): Promise<DebugProtocol.StoppedEvent["body"]> {
    const [event] = await Promise.all([client.waitForEvent("stopped"), request]);
    return (event as DebugProtocol.StoppedEvent).body;
  }

  async function stack(): Promise<string[]> {
    const [frame] = (await client.stackTraceRequest(thread)).body.stackFrames;
    assert.ok(frame);
    const place = { line: "number", column: "number", endLine: "number", endColumn: "number" } as const;
    fits(frame, { id: "number", name: "string", source: "object", ...place });
    const [scope] = (await client.scopesRequest({ frameId: frame.id })).body.scopes;
    assert.ok(scope);
    fits(scope, { name: "string", variablesReference: "number", expensive: "boolean" });
    const { variables } = (await client.variablesRequest(scope)).body;
    for (const one of variables) fits(one, { name: "string", value: "string", variablesReference: "number" });
    return variables.map((one) => one.value);
  }

  await client.start();
  try {
    await client.hitBreakpoint({ program, testLine: 3 }, { path: program, line: 2 });
    assert.deepEqual(await stack(), ["7"]);
    const stop = await stopAfter(client.nextRequest(thread));
    fits(stop, { reason: "string", threadId: "number", allThreadsStopped: "boolean" });
    assert.deepEqual(await stack(), ["8"]);
    await stopAfter(client.stepBackRequest(thread));
    assert.deepEqual(await stack(), ["7"]);
    assert.equal((await stopAfter(client.continueRequest(thread))).text, "test failed: expected 3, got 4");
    await Promise.all([client.waitForEvent("terminated"), client.continueRequest(thread)]);
  } finally {
    await client.stop();
  }
});
