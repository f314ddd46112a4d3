/** Puts the parts together, and gives them their commands. */

import * as vscode from "vscode";
import { chooseDialect, showDialect } from "./dialect";
import { Evaluator } from "./evaluation";
import { CannotStart } from "./programs";
import { openPrompt } from "./prompt";
import { isServed, recogniseForth } from "./recognition";
import { messageOf, Server } from "./server";
import { TestRunner } from "./testRun";
import { mayRun } from "./trust";

let started: Server | undefined;

function forthEditor(): vscode.TextEditor {
  const editor = vscode.window.activeTextEditor;
  if (!editor || !isServed(editor.document)) throw new Error("Open a Forth file first.");
  return editor;
}

function command(name: string, job: (target?: unknown) => Promise<void>): vscode.Disposable {
  return vscode.commands.registerCommand(`forth-lsp.${name}`, async (target?: unknown) => {
    try {
      await job(target);
    } catch (error) {
      if (error instanceof CannotStart) void started?.offerRemedy(error);
      else void vscode.window.showErrorMessage(messageOf(error));
    }
  });
}

export function activate(context: vscode.ExtensionContext): void {
  const server = (started = new Server(context));
  const tests = new TestRunner(server);
  const evaluator = new Evaluator(server);
  const serve = (document: vscode.TextDocument): void => {
    if (isServed(document)) void server.start();
  };
  vscode.workspace.textDocuments.forEach(serve);
  context.subscriptions.push(
    tests,
    evaluator,
    vscode.workspace.onDidOpenTextDocument(serve),
    recogniseForth(),
    showDialect(server),
    command("restartServer", () => server.restart()),
    command("chooseDialect", () => chooseDialect(server, forthEditor())),
    command("runFileTests", async (uri) => {
      if (mayRun()) await tests.runFile(uri instanceof vscode.Uri ? uri : forthEditor().document.uri);
    }),
    command("evaluateSelection", async () => {
      if (mayRun()) await evaluator.evaluate(forthEditor());
    }),
    command("openPrompt", async () => {
      if (mayRun()) await openPrompt(server, forthEditor());
    }),
  );
}

export async function deactivate(): Promise<void> {
  await started?.stop();
}
