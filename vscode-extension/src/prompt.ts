/** A terminal with a Forth in it that has loaded the file. */

import { basename, dirname, resolve } from "node:path";
import * as vscode from "vscode";
import { located } from "./programs";
import { workspaceRoot, type Server } from "./server";
import { commandSetting, serverSettings } from "./settings";

async function builtInForth(server: Server): Promise<string[]> {
  const settings = serverSettings();
  const choices = ["dialect", "cell_bits", "float_stack"].flatMap((key) => {
    const value = settings[key];
    return typeof value === "string" || typeof value === "number"
      ? [`--${key.replace("_", "-")}=${value}`]
      : [];
  });
  const folders = commandSetting("include").map((folder) =>
    resolve(workspaceRoot(), located(folder, workspaceRoot())),
  );
  return [
    ...(await server.start()).command,
    "run",
    ...choices,
    ...[...folders, workspaceRoot()].flatMap((folder) => ["-I", folder]),
  ];
}

export async function openPrompt(server: Server, { document }: vscode.TextEditor): Promise<void> {
  if (document.isUntitled || (document.isDirty && !(await document.save()))) {
    throw new Error("Save the file first: the prompt loads it from the disk.");
  }
  const named = commandSetting("prompt");
  const [program = "", ...shellArgs] = named.length ? named : await builtInForth(server);
  const name = basename(document.fileName);
  const terminal = vscode.window.createTerminal({
    name: `Forth: ${name}`,
    shellPath: located(program, workspaceRoot()),
    shellArgs,
    cwd: dirname(document.fileName),
    isTransient: true,
  });
  // Typed at the prompt, as that works with any Forth and can be recalled to load the file again.
  terminal.sendText(name.includes('"') ? `include ${name}` : `s" ${name}" included`);
  terminal.show();
}
