/** A terminal with a Forth in it that has loaded the file. */

import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { located, onPath } from "./programs";
import type { Server } from "./server";
import { commandSetting, forthFlags, workspaceRoot } from "./settings";

export async function openPrompt(server: Server, { document }: vscode.TextEditor): Promise<void> {
  if (document.isUntitled || (document.isDirty && !(await document.save()))) {
    throw new Error("Save the file first: the prompt loads it from the disk.");
  }
  const named = commandSetting("prompt");
  const [program = "", ...shellArgs] = named.length
    ? named
    : [...(await server.start()).command, "run", ...forthFlags()];
  const shellPath = onPath(located(program, workspaceRoot()));
  if (!shellPath) throw new Error(`${program}, from the setting forth-lsp.prompt, was not found.`);
  const name = basename(document.fileName);
  const terminal = vscode.window.createTerminal({
    name: `Forth: ${name}`,
    shellPath,
    shellArgs,
    cwd: dirname(document.fileName),
    isTransient: true,
  });
  // Typed at the prompt, as that works with any Forth and can be recalled to load the file again.
  terminal.sendText(name.includes('"') ? `include ${name}` : `s" ${name}" included`);
  terminal.show();
}
