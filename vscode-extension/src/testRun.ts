/** Runs, debugs or covers tests from the Test Explorer, the gutter or a command, and reports each result. */

import * as vscode from "vscode";
import { fileCoverage, loadDetailedCoverage } from "./coverage";
import { debugTests } from "./debugging";
import type { FolderOffers } from "./folders";
import type { TestRow } from "./protocol";
import { messageOf, type Server } from "./server";
import type { System } from "./system";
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

/** The tests of one file that a request names. */
interface Selection {
  file: vscode.TestItem;
  uri: vscode.Uri;
  wanted: vscode.TestItem[];
  /** If they are not the whole file, and all start on one line. */
  line: number | undefined;
}

type Job = (run: vscode.TestRun, selections: Selection[]) => Promise<void>;

function isOf(row: TestRow, file: vscode.TestItem): boolean {
  return vscode.Uri.parse(row.uri).toString() === file.id;
}

function reportAll(run: vscode.TestRun, { file, wanted }: Selection, rows: TestRow[]): void {
  const byPlace = new Map(
    testsUnder(file).map((test) => [[test.range?.start.line, test.range?.start.character].join(), test]),
  );
  const rowsOf = new Map<vscode.TestItem, TestRow[]>(wanted.map((test) => [test, []]));
  const strays: TestRow[] = [];
  for (const row of rows) {
    const test = row.in_test && isOf(row, file) ? byPlace.get(row.place.join()) : undefined;
    (test ? rowsOf.get(test) : strays)?.push(row);
  }
  // Faults in loading, and tests that a word runs, belong to the file.
  if (strays.length) report(run, file, strays);
  for (const [test, own] of rowsOf) report(run, test, own);
}

/** A failure of the job is the result of each of its tests. */
async function attempt(
  run: vscode.TestRun,
  selections: Selection[],
  job: () => Promise<void>,
): Promise<void> {
  if (run.token.isCancellationRequested) return;
  const tests = selections.flatMap(({ wanted }) => wanted);
  for (const test of tests) run.started(test);
  await job().catch((error: unknown) => {
    if (run.token.isCancellationRequested) run.appendOutput("cancelled\r\n");
    else for (const test of tests) run.errored(test, new vscode.TestMessage(messageOf(error)));
  });
}

export class TestRunner {
  private readonly controller = vscode.tests.createTestController("forth", "Forth");
  private readonly tree: TestTree;
  private readonly builtIn: vscode.TestRunProfile;
  private readonly onSystem: vscode.TestRunProfile;

  constructor(
    private readonly server: Server,
    system: System,
    private readonly folders: FolderOffers,
  ) {
    this.tree = new TestTree(this.controller, server);
    const { Run, Debug, Coverage } = vscode.TestRunProfileKind;
    this.builtIn = this.profile("Run", Run, true, (run, selections) => this.runEach(run, selections, false));
    this.onSystem = this.profile("Run on My Forth or Board", Run, false, async (run, selections) => {
      if (await system.isChosen()) await this.runEach(run, selections, true);
    });
    this.onSystem.configureHandler = () => void vscode.commands.executeCommand("forth-lsp.chooseSystem");
    this.profile("Debug", Debug, true, async (run, selections) => {
      for (const one of selections) await attempt(run, [one], () => debugTests(one.uri, one.line, run));
    });
    const coverage = this.profile("Coverage", Coverage, true, (run, selections) =>
      this.cover(run, selections),
    );
    coverage.loadDetailedCoverage = loadDetailedCoverage;
  }

  private profile(
    label: string,
    kind: vscode.TestRunProfileKind,
    isDefault: boolean,
    job: Job,
  ): vscode.TestRunProfile {
    return this.controller.createRunProfile(label, kind, (request) => this.run(request, job), isDefault);
  }

  async runFile(uri: vscode.Uri, onSystem: boolean): Promise<void> {
    const file = await this.tree.update(uri);
    const profile = onSystem ? this.onSystem : this.builtIn;
    const { token } = new vscode.CancellationTokenSource();
    if (file) await profile.runHandler(new vscode.TestRunRequest([file], undefined, profile), token);
    else
      void vscode.window.showInformationMessage(
        "This file has no tests. A test looks like this: T{ 1 2 + -> 3 }T",
      );
  }

  private async run(request: vscode.TestRunRequest, job: Job): Promise<void> {
    const run = this.controller.createTestRun(request);
    try {
      if (!mayRun()) return;
      const selections = await this.selected(request);
      for (const test of selections.flatMap(({ wanted }) => wanted)) run.enqueued(test);
      if (selections.length) await job(run, selections);
    } catch (error) {
      void vscode.window.showErrorMessage(messageOf(error));
    } finally {
      run.end();
    }
  }

  private async selected(request: vscode.TestRunRequest): Promise<Selection[]> {
    const chosen = request.include ?? childrenOf(this.controller.items);
    const selections = [];
    for (const file of new Set(chosen.map(fileOf))) {
      // The tree lags behind the typing, and rows are matched to tests by their places.
      if (!file.uri || !(await this.tree.update(file.uri))) continue;
      const all = testsUnder(file);
      const wanted = all.filter((test) => isWithin(test, chosen) && !isWithin(test, request.exclude ?? []));
      const lines = new Set(wanted.map((test) => test.range?.start.line));
      const [line] = lines.size === 1 && wanted.length < all.length ? lines : [];
      if (wanted.length) selections.push({ file, uri: file.uri, wanted, line });
    }
    return selections;
  }

  private async runEach(run: vscode.TestRun, selections: Selection[], onSystem: boolean): Promise<void> {
    let troubled: vscode.Uri | undefined;
    for (const one of selections) {
      await attempt(run, [one], async () => {
        const rows = await this.server.runTests(one.uri, one.line, onSystem, run.token);
        reportAll(run, one, rows);
        if (rows.some((row) => row.status === "error")) troubled ??= one.uri;
      });
    }
    if (troubled && !onSystem) void this.folders.offer(troubled, true);
  }

  /** In one run, so that the counts of all the files add up. */
  private async cover(run: vscode.TestRun, selections: Selection[]): Promise<void> {
    await attempt(run, selections, async () => {
      const line = selections.length === 1 ? selections[0]?.line : undefined;
      const uris = selections.map(({ uri }) => uri);
      const { tests, files } = await this.server.coverage(uris, line, run.token);
      const owners = tests.map((row) => selections.find(({ file }) => isOf(row, file)) ?? selections[0]);
      for (const one of selections) {
        reportAll(
          run,
          one,
          tests.filter((_, place) => owners[place] === one),
        );
      }
      for (const file of files) run.addCoverage(fileCoverage(file));
      const troubled = owners[tests.findIndex((row) => row.status === "error")];
      if (troubled) void this.folders.offer(troubled.uri, true);
    });
  }

  dispose(): void {
    this.tree.dispose();
    this.controller.dispose();
  }
}
