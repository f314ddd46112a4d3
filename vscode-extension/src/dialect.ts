/** The status bar item that shows the dialect, and the list that changes it. */

import * as vscode from "vscode";
import { isServed } from "./recognition";
import { messageOf, type Server } from "./server";
import { SECTION, textSetting } from "./settings";

export function showDialect(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("dialect", vscode.StatusBarAlignment.Right, 100);
  item.name = "Forth Dialect";
  let updates = 0;

  async function update(): Promise<void> {
    const turn = ++updates;
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !isServed(document)) {
      item.hide();
      return;
    }
    const look = await server.describe(document.uri).then(
      (found) => ({
        text: found?.dialect ?? "",
        tooltip: found
          ? `Checked as ${found.dialect}: ${found.reason}. Click to choose another dialect.`
          : "",
        command: "forth-lsp.chooseDialect",
      }),
      (error: unknown) => ({
        text: "$(error) No Forth server",
        tooltip: messageOf(error),
        command: "forth-lsp.restartServer",
      }),
    );
    if (turn === updates) Object.assign(item, look).show();
  }

  void update();
  return vscode.Disposable.from(
    item,
    server.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.workspace.onDidSaveTextDocument(update),
    // This also fires when a document is given another language.
    vscode.workspace.onDidOpenTextDocument(update),
  );
}

export async function chooseDialect(server: Server, { document }: vscode.TextEditor): Promise<void> {
  const found = await server.describe(document.uri);
  if (!found) return;
  const choices = found.dialects.map((name) => ({
    label: name,
    name,
    description: name === found.dialect ? `in use: ${found.reason}` : "",
  }));
  const unset = {
    label: "As the project says",
    name: undefined,
    description: ".forth-lsp.toml, or else what the code shows",
  };
  const choice = await vscode.window.showQuickPick([...(textSetting("dialect") ? [unset] : []), ...choices], {
    placeHolder: "Which Forth system is this code for?",
  });
  if (!choice) return;
  const settings = vscode.workspace.getConfiguration(SECTION);
  const inWorkspace = Boolean(vscode.workspace.workspaceFolders?.length);
  // In a workspace, only an empty name undoes a dialect that the user has set for all of them.
  const overrule = inWorkspace && settings.inspect("dialect")?.globalValue ? "" : undefined;
  await settings.update("dialect", choice.name ?? overrule, !inWorkspace);
}
