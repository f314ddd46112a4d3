import assert from "node:assert/strict";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Readable, Writable } from "node:stream";
import { after, test } from "node:test";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { faultsIn, typeOf, type Message } from "./protocolTypes";

const folder = realpathSync(mkdtempSync(join(tmpdir(), "debug-")));
const thread = { threadId: 1 };
after(() => {
  rmSync(folder, { recursive: true });
});

class Client extends DebugClient {
  private readonly received: Buffer[] = [];

  constructor() {
    super(process.env.FORTH_LSP ?? resolve("../.venv/bin/forth-lsp"), "debug", "forth");
    this.defaultTimeout = 120_000;
  }

  protected override connect(readable: Readable, writable: Writable): void {
    readable.on("data", (data: Buffer) => this.received.push(data));
    super.connect(readable, writable);
  }

  get messages(): Message[] {
    const bodies = Buffer.concat(this.received)
      .toString()
      .split(/Content-Length: \d+\r\n\r\n/);
    return bodies.slice(1).map((body) => JSON.parse(body) as Message);
  }

  async stopAfter(command: string): Promise<DebugProtocol.StoppedEvent["body"]> {
    const [event] = await Promise.all([this.waitForEvent("stopped"), this.customRequest(command, thread)]);
    return (event as DebugProtocol.StoppedEvent).body;
  }

  async scopes(): Promise<DebugProtocol.Scope[]> {
    const [frame] = (await this.stackTraceRequest(thread)).body.stackFrames;
    assert.ok(frame);
    return (await this.scopesRequest({ frameId: frame.id })).body.scopes;
  }

  async stack(): Promise<string[]> {
    const [scope] = await this.scopes();
    assert.ok(scope);
    return (await this.variablesRequest(scope)).body.variables.map((one) => one.value);
  }
}

void test("the protocol's own client debugs a failing test, forwards and back", async () => {
  const [program, client] = [join(folder, "a.fs"), new Client()];
  writeFileSync(program, ": half ( n -- n2 )\n  1+ 2/ ;\nT{ 7 half -> 3 }T\n");
  await client.start();
  try {
    await client.hitBreakpoint({ program, testLine: 3 }, { path: program, line: 2 });
    assert.deepEqual(await client.stack(), ["7"]);
    await client.stopAfter("next");
    assert.deepEqual(await client.stack(), ["8"]);
    await client.stopAfter("stepBack");
    assert.deepEqual(await client.stack(), ["7"]);
    assert.equal((await client.stopAfter("continue")).text, "test failed: expected 3, got 4");
    await Promise.all([client.waitForEvent("terminated"), client.continueRequest(thread)]);
  } finally {
    await client.stop();
  }
  assert.deepEqual(faultsIn(client.messages), []);
});

const EVERY_TYPE = `
  BreakpointLocationsResponse ConfigurationDoneResponse ContinueResponse DataBreakpointInfoResponse
  DisconnectResponse ErrorResponse EvaluateResponse ExceptionInfoResponse InitializeResponse InitializedEvent
  InvalidatedEvent LaunchResponse NextResponse OutputEvent PauseResponse ReverseContinueResponse ScopesResponse
  SetBreakpointsResponse SetDataBreakpointsResponse SetExceptionBreakpointsResponse
  SetFunctionBreakpointsResponse SetVariableResponse SourceResponse StackTraceResponse StepBackResponse
  StepInResponse StepOutResponse StoppedEvent TerminateResponse TerminatedEvent ThreadsResponse VariablesResponse
`;

void test("every kind of message has the protocol's type", async () => {
  const [path, client] = [join(folder, "b.fs"), new Client()];
  writeFileSync(path, 'variable v\n: f { n } 2e 3 >r ." hi" n v !\n  rdrop n 0 / ;\n');
  await client.start();
  try {
    await client.initializeRequest({ adapterID: "forth", supportsInvalidatedEvent: true });
    await assert.rejects(client.customRequest("launch", { program: join(folder, "none.fs") }));
    await client.customRequest("launch", { program: path, code: "4 f" });
    await client.customRequest("breakpointLocations", { source: { path }, line: 2 });
    const breakpoints = [{ line: 2, column: 19, logMessage: "{n}" }, { line: 9 }];
    await client.setBreakpointsRequest({ source: { path }, breakpoints });
    await client.setFunctionBreakpointsRequest({ breakpoints: [{ name: "f" }] });
    await client.setExceptionBreakpointsRequest({ filters: ["uncaught"] });
    await client.stopAfter("configurationDone");
    await client.threadsRequest();
    await client.sourceRequest({ sourceReference: 1 });
    await client.dataBreakpointInfoRequest({ name: "v" });
    await client.setDataBreakpointsRequest({ breakpoints: [{ dataId: "v" }] });
    for (const move of ["next", "stepIn", "stepBack"]) await client.stopAfter(move);
    assert.equal((await client.stopAfter("stepOut")).reason, "data breakpoint");
    for (const scope of await client.scopes()) await client.variablesRequest(scope);
    assert.equal((await client.stopAfter("continue")).reason, "exception");
    await client.exceptionInfoRequest(thread);
    const [{ variablesReference }] = (await client.scopes()) as [DebugProtocol.Scope];
    const [top] = (await client.variablesRequest({ variablesReference })).body.variables;
    assert.ok(top);
    await client.dataBreakpointInfoRequest({ variablesReference, name: top.name });
    await client.setVariableRequest({ variablesReference, name: top.name, value: "2" });
    for (const context of ["watch", "repl"]) await client.evaluateRequest({ expression: "v @", context });
    await client.stopAfter("reverseContinue");
    await client.pauseRequest(thread);
    await client.terminateRequest({});
  } finally {
    await client.stop();
  }
  assert.deepEqual([...new Set(client.messages.map(typeOf))].sort(), EVERY_TYPE.trim().split(/\s+/));
  const wrong = { seq: 1, type: "event", event: "stopped", body: { reason: "step", threadId: "1" } };
  const faults = faultsIn([...client.messages, wrong]);
  assert.deepEqual(faults.slice(0, -1), []);
  assert.match(faults.at(-1) ?? "", /'string' is not assignable to type 'number'/);
});
