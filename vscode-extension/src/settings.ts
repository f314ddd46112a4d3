/** The extension's settings, and the part of them that the server is told. */

import * as vscode from "vscode";

export const SECTION = "forth-lsp";
export const LANGUAGE = "forth";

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
    evaluate: vscode.workspace.isTrusted && setting("evaluate"),
    effect_hints: setting("effectHints"),
    stack_hints: setting("stackHints"),
    limits: setting("limits"),
  };
}
