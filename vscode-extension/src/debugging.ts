/** Starts `forth-lsp debug` for F5 and for the Debug button of a test. */

import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { isServed } from "./recognition";
import type { Server } from "./server";
import { forthFlags, LANGUAGE } from "./settings";
import { mayRun } from "./trust";

const TYPE = "forth";
const THIS_FILE = { type: TYPE, request: "launch", name: "Debug this Forth file", program: "${file}" };

function resolveDebugConfiguration(
  _: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): vscode.DebugConfiguration | undefined {
  if (!mayRun()) return undefined;
  if (given.program) return given;
  const document = vscode.window.activeTextEditor?.document;
  if (document && isServed(document) && !document.isUntitled) return { ...THIS_FILE, ...given };
  void vscode.window.showErrorMessage("Open a saved Forth file first, or name a `program` in launch.json.");
  return undefined;
}

export function offerDebugging(server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.debug.registerDebugConfigurationProvider(TYPE, {
      provideDebugConfigurations: () => [THIS_FILE],
      resolveDebugConfiguration,
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      async createDebugAdapterDescriptor({ workspaceFolder, configuration }) {
        const [program, ...words] = (await server.start()).command;
        const cwd = workspaceFolder?.uri.fsPath ?? dirname(String(configuration.program));
        return new vscode.DebugAdapterExecutable(program, [...words, "debug", ...forthFlags()], { cwd });
      },
    }),
    // VS Code would take `n.s` for a field, and stop at the marks in `>count`.
    vscode.languages.registerEvaluatableExpressionProvider(LANGUAGE, {
      provideEvaluatableExpression(document, position) {
        const range = document.getWordRangeAtPosition(position, /\S+/);
        return range && new vscode.EvaluatableExpression(range);
      },
    }),
  );
}

/** Ends when the session does. Without a line, counted from 0, it runs the whole file. */
export async function debugTests(
  uri: vscode.Uri,
  line: number | undefined,
  run: vscode.TestRun,
): Promise<void> {
  const document = await vscode.workspace.openTextDocument(uri);
  if (document.isUntitled || (document.isDirty && !(await document.save()))) {
    throw new Error("Save the file first: the debugger loads it from the disk.");
  }
  const name = `Test ${basename(uri.path)}${line === undefined ? "" : `:${line + 1}`}`;
  const testLine = line === undefined ? undefined : line + 1;
  let shown = false;
  const watching: vscode.Disposable[] = [];
  const ended = new Promise<void>((resolve) => {
    watching.push(
      vscode.debug.onDidStartDebugSession((session) => {
        if (session.name !== name) return;
        watching.push(run.token.onCancellationRequested(() => vscode.debug.stopDebugging(session)));
      }),
      // For a test, VS Code would leave the stacks out of view.
      vscode.debug.onDidChangeActiveStackItem((place) => {
        if (shown || place?.session.name !== name || !(place instanceof vscode.DebugStackFrame)) return;
        shown = true;
        void vscode.commands.executeCommand("workbench.debug.action.focusVariablesView");
      }),
      vscode.debug.onDidTerminateDebugSession((session) => {
        if (session.name === name) resolve();
      }),
    );
  });
  try {
    const configuration = { ...THIS_FILE, name, program: uri.fsPath, testLine };
    if (
      await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(uri), configuration, {
        testRun: run,
      })
    )
      await ended;
  } finally {
    vscode.Disposable.from(...watching).dispose();
  }
}

export async function stepBackToOrigin(): Promise<void> {
  const place = vscode.debug.activeStackItem;
  if (place?.session.type !== TYPE) throw new Error("Stop a Forth program in the debugger first.");
  await place.session.customRequest("stepBackToOrigin", { threadId: place.threadId });
}
