/** Nothing is run in an untrusted workspace. */

import * as vscode from "vscode";

const UNTRUSTED = "Forth code is not run in an untrusted workspace.";

/** If not, the user is told why. */
export function mayRun(): boolean {
  if (vscode.workspace.isTrusted) return true;
  void vscode.window.showWarningMessage(UNTRUSTED, "Manage Trust").then(async (choice) => {
    if (choice) await vscode.commands.executeCommand("workbench.trust.manage");
  });
  return false;
}
