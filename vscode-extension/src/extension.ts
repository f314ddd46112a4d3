/** Puts the parts together, and gives them their commands. */

import * as vscode from "vscode";
import { offerDebugging, stepBackToOrigin } from "./debugging";
import { chooseDialect, showDialect } from "./dialect";
import { Evaluator } from "./evaluation";
import { FolderOffers } from "./folders";
import { CannotStart } from "./programs";
import { openPrompt } from "./prompt";
import { isServed, recogniseForth, workspaceIsForth } from "./recognition";
import { messageOf, Server } from "./server";
import { setting } from "./settings";
import { System } from "./system";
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
      else if (!(error instanceof vscode.CancellationError))
        void vscode.window.showErrorMessage(messageOf(error));
    }
  });
}

/** One that runs Forth. */
function trustedCommand(name: string, job: (target?: unknown) => Promise<unknown>): vscode.Disposable {
  return command(name, async (target) => {
    if (mayRun()) await job(target);
  });
}

function fileFrom(target: unknown): vscode.Uri {
  return target instanceof vscode.Uri ? target : forthEditor().document.uri;
}

export function activate(context: vscode.ExtensionContext): void {
  const server = (started = new Server(context));
  const system = new System(server);
  const folders = new FolderOffers(server);
  const tests = new TestRunner(server, system, folders);
  const evaluator = new Evaluator(server);
  const serve = (document: vscode.TextDocument): void => {
    if (isServed(document)) void server.start();
  };
  vscode.workspace.textDocuments.forEach(serve);
  // The Problems panel fills before any file is opened.
  if (setting("workspaceDiagnostics")) {
    void workspaceIsForth().then((isForth) => {
      if (isForth) void server.start();
    });
  }
  context.subscriptions.push(
    system,
    tests,
    server.onDidHover((uri) => folders.offer(uri, false)),
    offerDebugging(server),
    evaluator,
    vscode.workspace.onDidOpenTextDocument(serve),
    recogniseForth(),
    showDialect(server),
    command("restartServer", () => server.restart()),
    command("chooseDialect", () => chooseDialect(server, forthEditor())),
    command("stepBackToOrigin", stepBackToOrigin),
    trustedCommand("runFileTests", (target) => tests.runFile(fileFrom(target), false)),
    trustedCommand("evaluateSelection", () => evaluator.evaluate(forthEditor())),
    trustedCommand("toggleValues", async () => {
      const { shown } = await server.toggleValues(forthEditor().document.uri);
      vscode.window.setStatusBarMessage(`Line ends show ${shown ? "recorded values" : "stack items"}`, 3000);
    }),
    trustedCommand("openPrompt", () => openPrompt(server, forthEditor())),
    trustedCommand("chooseSystem", () => system.choose()),
    trustedCommand("runFileTestsOnSystem", (target) => tests.runFile(fileFrom(target), true)),
    trustedCommand("sendFile", () => system.send(forthEditor(), "file")),
    trustedCommand("sendDefinition", () => system.send(forthEditor(), "definition")),
    trustedCommand("sendSelection", () => system.send(forthEditor(), "selection")),
    trustedCommand("openSystemTerminal", () => {
      const document = vscode.window.activeTextEditor?.document;
      return system.openTerminal(document && isServed(document) ? document.uri : undefined);
    }),
    trustedCommand("readWords", () => system.readWords(forthEditor().document.uri)),
    trustedCommand("disconnect", () => server.disconnect()),
  );
}

export async function deactivate(): Promise<void> {
  await started?.stop();
}
