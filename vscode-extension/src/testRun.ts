/** Runs tests from the Test Explorer, the gutter or a command, and reports each result. */

import * as vscode from "vscode";
import type { TestRow } from "./protocol";
import { messageOf, type Server } from "./server";
import { childrenOf, fileOf, testsUnder, TestTree } from "./testTree";
import { mayRun } from "./trust";

const MARKS = { passed: "\x1b[32m✓\x1b[0m", failed: "\x1b[31m✗\x1b[0m", error: "\x1b[31m!\x1b[0m" };

function isWithin(item: vscode.TestItem | undefined, chosen: readonly vscode.TestItem[]): boolean {
  return item !== undefined && (chosen.includes(item) || isWithin(item.parent, chosen));
}

function failure(row: TestRow): vscode.TestMessage {
  const text = row.in_test ? row.message : `loading failed: ${row.message}`;
  const message =
    row.status === "failed" && row.expected !== row.actual
      ? vscode.TestMessage.diff(text, row.expected, row.actual)
      : new vscode.TestMessage(text);
  message.location = new vscode.Location(vscode.Uri.parse(row.uri), new vscode.Position(...row.place));
  return message;
}

function report(run: vscode.TestRun, item: vscode.TestItem, rows: TestRow[]): void {
  for (const row of rows) {
    const title = item.parent ? item.label : `${row.path}:${row.line}`;
    const printed = row.output.trim() && `prints: ${row.output.trimEnd()}`;
    const lines = [`${MARKS[row.status]} ${title}`, printed, row.message].filter(Boolean);
    run.appendOutput(`${lines.join("\n").replace(/\r?\n/g, "\r\n    ")}\r\n`, undefined, item);
  }
  const failures = rows.filter((row) => row.status !== "passed");
  if (failures.some((row) => row.status === "error")) run.errored(item, failures.map(failure));
  else if (failures.length) run.failed(item, failures.map(failure));
  else if (rows.length) run.passed(item);
  else {
    run.appendOutput(
      `- ${item.label}\r\n    not run: loading the file does not reach it\r\n`,
      undefined,
      item,
    );
    run.skipped(item);
  }
}

export class TestRunner {
  private readonly controller = vscode.tests.createTestController("forth", "Forth");
  private readonly tree: TestTree;
  private readonly profile = this.controller.createRunProfile(
    "Run",
    vscode.TestRunProfileKind.Run,
    (request) => this.run(request),
    true,
  );

  constructor(private readonly server: Server) {
    this.tree = new TestTree(this.controller, server);
  }

  async runFile(uri: vscode.Uri): Promise<void> {
    const file = await this.tree.update(uri);
    if (file) await this.run(new vscode.TestRunRequest([file], undefined, this.profile));
    else
      void vscode.window.showInformationMessage(
        "This file has no tests. A test looks like this: T{ 1 2 + -> 3 }T",
      );
  }

  private async run(request: vscode.TestRunRequest): Promise<void> {
    const run = this.controller.createTestRun(request);
    try {
      if (!mayRun()) return;
      const chosen = request.include ?? childrenOf(this.controller.items);
      const isWanted = (test: vscode.TestItem): boolean =>
        isWithin(test, chosen) && !isWithin(test, request.exclude ?? []);
      for (const test of chosen.flatMap(testsUnder).filter(isWanted)) run.enqueued(test);
      for (const file of new Set(chosen.map(fileOf))) {
        if (!run.token.isCancellationRequested) await this.runIn(run, file, isWanted);
      }
    } finally {
      run.end();
    }
  }

  private async runIn(
    run: vscode.TestRun,
    file: vscode.TestItem,
    isWanted: (test: vscode.TestItem) => boolean,
  ): Promise<void> {
    try {
      // The tree lags behind the typing, and rows are matched to tests by their places.
      if (!file.uri || !(await this.tree.update(file.uri))) return;
      const all = testsUnder(file);
      const wanted = all.filter(isWanted);
      if (!wanted.length) return;
      const byPlace = new Map(
        all.map((test) => [[test.range?.start.line, test.range?.start.character].join(), test]),
      );
      const lines = new Set(wanted.map((test) => test.range?.start.line));
      const [line] = lines.size === 1 && wanted.length < all.length ? lines : [];
      for (const test of wanted) run.started(test);
      const rowsOf = new Map<vscode.TestItem, TestRow[]>(wanted.map((test) => [test, []]));
      const strays: TestRow[] = [];
      for (const row of await this.server.runTests(file.uri, line, run.token)) {
        const test = row.in_test ? byPlace.get(row.place.join()) : undefined;
        (test ? rowsOf.get(test) : strays)?.push(row);
      }
      // Faults in loading, and tests that a word runs, belong to the file.
      if (strays.length) report(run, file, strays);
      for (const [test, rows] of rowsOf) report(run, test, rows);
    } catch (error) {
      if (run.token.isCancellationRequested) run.appendOutput(`${file.label}: cancelled\r\n`);
      else
        for (const test of testsUnder(file).filter(isWanted))
          run.errored(test, new vscode.TestMessage(messageOf(error)));
    }
  }

  dispose(): void {
    this.tree.dispose();
    this.controller.dispose();
  }
}
