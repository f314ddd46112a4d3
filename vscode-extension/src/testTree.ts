/** Keeps the Test Explorer's tree of files, headings and tests in step with the text. Nothing is run here. */

import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { OWN_SUFFIXES, SHARED_SUFFIXES } from "./content";
import type { FoundTest } from "./protocol";
import { isForthFile, isServed } from "./recognition";
import type { Server } from "./server";

const SOURCES = `**/*.{${[...OWN_SUFFIXES, ...SHARED_SUFFIXES].flatMap((one) => [one, one.toUpperCase()]).join(",")}}`;
/** Spares the server the files that cannot have a test. */
const MAY_HAVE_TESTS = /(?<!\S)(t\{\s|<\{\s|assert\d?\(\s|\{\s.*\s->\s)/i;
const PAUSE_MS = 250;

export function childrenOf(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return [...collection].map(([, item]) => item);
}

export function testsUnder(item: vscode.TestItem): vscode.TestItem[] {
  return item.children.size ? childrenOf(item.children).flatMap(testsUnder) : [item];
}

export function fileOf(item: vscode.TestItem): vscode.TestItem {
  return item.parent ? fileOf(item.parent) : item;
}

/** Ids come from the text and not the place, so that a result stays with its test when lines move. */
function idMaker(): (text: string) => string {
  const counts = new Map<string, number>();
  return (text) => {
    const count = (counts.get(text) ?? 0) + 1;
    counts.set(text, count);
    return `${count} ${text.replaceAll("\0", " ")}`;
  };
}

interface Group {
  heading: string;
  tests: FoundTest[];
}

function runsOfOneHeading(tests: FoundTest[]): Group[] {
  const runs: Group[] = [];
  for (const test of tests) {
    if (runs.at(-1)?.heading !== test.heading) runs.push({ heading: test.heading, tests: [] });
    runs.at(-1)?.tests.push(test);
  }
  return runs;
}

export class TestTree {
  private readonly pauses = new Map<string, NodeJS.Timeout>();
  private readonly subscriptions: vscode.Disposable[] = [];
  private watcher: vscode.FileSystemWatcher | undefined;

  constructor(
    private readonly controller: vscode.TestController,
    private readonly server: Server,
  ) {
    controller.resolveHandler = controller.refreshHandler = () => this.findAll();
    const follow = (document: vscode.TextDocument): void => {
      if (isServed(document) || controller.items.get(document.uri.toString())) this.updateSoon(document.uri);
    };
    vscode.workspace.textDocuments.forEach(follow);
    this.subscriptions.push(
      vscode.workspace.onDidOpenTextDocument(follow),
      vscode.workspace.onDidCloseTextDocument(follow),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (!contentChanges.length) return;
        follow(document);
        const file = controller.items.get(document.uri.toString());
        if (file) controller.invalidateTestResults(file);
      }),
      vscode.workspace.onDidChangeWorkspaceFolders(async () => {
        if (this.watcher) await this.findAll();
      }),
      server.onDidChange(() => {
        vscode.workspace.textDocuments.forEach(follow);
      }),
    );
  }

  /** The file's item as the text is now, if it has tests. */
  async update(uri: vscode.Uri): Promise<vscode.TestItem | undefined> {
    const id = uri.toString();
    const text = await forthText(uri);
    // The settings file can name other words as tests.
    const worthAsking = MAY_HAVE_TESTS.test(text) || (text !== "" && (await hasSettingsFile()));
    const found = worthAsking ? await this.server.describe(uri) : null;
    if (!found?.tests.length) {
      this.controller.items.delete(id);
      return undefined;
    }
    const file = this.controller.items.get(id) ?? this.addFile(uri);
    const idOf = idMaker();
    const children = runsOfOneHeading(found.tests).flatMap(({ heading, tests }) => {
      if (!heading) return tests.map((test) => this.testItem(file, idOf(test.source), test));
      // A heading has no range, or it would share the gutter button of its first test.
      const group = this.child(file, idOf(`TESTING ${heading}`), heading);
      const idInGroup = idMaker();
      const items = tests.map((test) => this.testItem(group, idInGroup(test.source), test));
      group.children.replace(items);
      group.sortText = items[0]?.sortText;
      return [group];
    });
    file.children.replace(children);
    return file;
  }

  private addFile(uri: vscode.Uri): vscode.TestItem {
    const file = this.controller.createTestItem(uri.toString(), basename(uri.path), uri);
    const folder = dirname(vscode.workspace.asRelativePath(uri));
    file.description = folder === "." ? undefined : folder;
    this.controller.items.add(file);
    return file;
  }

  private child(parent: vscode.TestItem, id: string, label: string): vscode.TestItem {
    return parent.children.get(id) ?? this.controller.createTestItem(id, label, parent.uri);
  }

  private testItem(parent: vscode.TestItem, id: string, test: FoundTest): vscode.TestItem {
    const item = this.child(parent, id, test.source);
    item.range = new vscode.Range(test.line, test.column, test.end_line, test.column);
    item.sortText = [test.line, test.column].map((place) => String(place).padStart(7, "0")).join();
    return item;
  }

  async findAll(): Promise<void> {
    this.watcher ??= this.watch();
    const known = childrenOf(this.controller.items).flatMap((file) => file.uri ?? []);
    const onDisk = await vscode.workspace.findFiles(SOURCES, "**/{node_modules,.*}/**");
    // One at a time, so that the open file's requests get their turn.
    for (const uri of new Map([...known, ...onDisk].map((one) => [one.toString(), one])).values()) {
      await this.updateQuietly(uri);
    }
  }

  private watch(): vscode.FileSystemWatcher {
    const watcher = vscode.workspace.createFileSystemWatcher(SOURCES);
    for (const event of [watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete]) {
      event(
        (uri) => {
          this.updateSoon(uri);
        },
        undefined,
        this.subscriptions,
      );
    }
    this.subscriptions.push(watcher);
    return watcher;
  }

  private updateSoon(uri: vscode.Uri): void {
    const id = uri.toString();
    clearTimeout(this.pauses.get(id));
    const update = (): void => {
      this.pauses.delete(id);
      void this.updateQuietly(uri);
    };
    this.pauses.set(id, setTimeout(update, PAUSE_MS));
  }

  /** A server that cannot answer has been reported already. */
  private async updateQuietly(uri: vscode.Uri): Promise<void> {
    await this.update(uri).catch(() => undefined);
  }

  dispose(): void {
    this.pauses.forEach(clearTimeout);
    vscode.Disposable.from(...this.subscriptions).dispose();
  }
}

async function hasSettingsFile(): Promise<boolean> {
  const roots = vscode.workspace.workspaceFolders ?? [];
  const looks = roots.map(({ uri }) => vscode.workspace.fs.stat(vscode.Uri.joinPath(uri, ".forth-lsp.toml")));
  return (await Promise.allSettled(looks)).some(({ status }) => status === "fulfilled");
}

/** Empty for a file that is gone or is not Forth. */
async function forthText(uri: vscode.Uri): Promise<string> {
  const open = vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
  if (open) return isServed(open) ? open.getText() : "";
  const text = await vscode.workspace.fs.readFile(uri).then(
    (bytes) => Buffer.from(bytes).toString(),
    () => "",
  );
  return (await isForthFile(uri, text)) ? text : "";
}
