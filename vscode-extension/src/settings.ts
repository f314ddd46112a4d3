/** The extension's settings, and the part of them that the server is told. */

import { resolve } from "node:path";
import * as vscode from "vscode";
import { located } from "./programs";

export const SECTION = "forth-lsp";
export const LANGUAGE = "forth";

export function workspaceRoot(): string {
  return vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? __dirname;
}

export function setting(name: string): unknown {
  return vscode.workspace.getConfiguration(SECTION).get(name);
}

export function textSetting(name: string): string {
  const value = setting(name);
  return typeof value === "string" ? value.trim() : "";
}

/** A program and its arguments. A lone string is taken as the program. */
export function commandSetting(name: string): string[] {
  return [setting(name)].flat().filter((word): word is string => typeof word === "string" && word !== "");
}

/** The server checks the values, and names any that is wrong. */
export function serverSettings(): Record<string, unknown> {
  return {
    dialect: textSetting("dialect") || null,
    cell_bits: setting("cellBits"),
    float_stack: setting("floatStack"),
    include: setting("include"),
    allowed_folders: setting("allowedFolders"),
    trusted: vscode.workspace.isTrusted,
    evaluate: vscode.workspace.isTrusted && setting("evaluate"),
    workspace_diagnostics: setting("workspaceDiagnostics"),
    value_hints: setting("valueHints"),
    system: (vscode.workspace.isTrusted && textSetting("system")) || null,
    system_timeout: setting("systemTimeout"),
    effect_hints: setting("effectHints"),
    stack_hints: setting("stackHints"),
    limits: setting("limits"),
  };
}

/** The same choices, for a command of forth-lsp that runs Forth. */
export function forthFlags(): string[] {
  const settings = serverSettings();
  const choices = ["dialect", "cell_bits", "float_stack"].flatMap((key) => {
    const value = settings[key];
    return typeof value === "string" || typeof value === "number"
      ? [`--${key.replace("_", "-")}=${value}`]
      : [];
  });
  const root = workspaceRoot();
  const folders = commandSetting("include").map((folder) => resolve(root, located(folder, root)));
  return [...choices, ...[...folders, root].flatMap((folder) => ["-I", folder])];
}
