/** Offers to let evaluation read the outside folders that a file needs. */

import * as vscode from "vscode";
import type { Server } from "./server";
import { commandSetting, SECTION, setting } from "./settings";

export class FolderOffers {
  private readonly offered = new Set<string>();

  constructor(private readonly server: Server) {}

  /** A hover asks only once for each folder. */
  async offer(uri: vscode.Uri, again: boolean): Promise<void> {
    if (!vscode.workspace.isTrusted || !setting("evaluate")) return;
    const outside = (await this.server.describe(uri).catch(() => null))?.outside ?? [];
    if (!outside.some((folder) => again || !this.offered.has(folder))) return;
    for (const folder of outside) this.offered.add(folder);
    const message = `To run this file, Forth must read ${outside.join(" and ")}, outside the workspace.`;
    if (!(await vscode.window.showWarningMessage(message, "Allow"))) return;
    const allowed = [...new Set([...commandSetting("allowedFolders"), ...outside])];
    await vscode.workspace.getConfiguration(SECTION).update("allowedFolders", allowed, true);
  }
}
