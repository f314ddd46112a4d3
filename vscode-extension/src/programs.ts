/** Finds the programs that can serve: a Python for our own copy of the server, or another server. */

import { execFile } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join, resolve } from "node:path";
import { promisify } from "node:util";

export type CommandLine = [program: string, ...words: string[]];

/** Its message says what to install, or which setting to mend. */
export class CannotStart extends Error {
  constructor(
    message: string,
    readonly setting: string,
  ) {
    super(message);
  }
}

const OLDEST_MINOR = 11;
const NEEDED = `Python 3.${OLDEST_MINOR} or newer`;
const VERSIONED = [15, 14, 13, 12, OLDEST_MINOR].map((minor) => `python3.${minor}`);
// Python 2 must be able to run this too, so that it can be named as too old.
const ASK_VERSION = "import json, sys; print(json.dumps([sys.executable] + list(sys.version_info[:2])))";

export function usualPythons(platform: NodeJS.Platform): CommandLine[] {
  if (platform === "win32") return [["py", "-3"], ["python"], ["python3"]];
  // An editor that is started from the Dock may not have these on its PATH.
  const folders = platform === "darwin" ? ["/opt/homebrew/bin", "/usr/local/bin"] : [];
  return ["python3", "python", ...VERSIONED, ...folders.map((folder) => `${folder}/python3`)].map((name) => [
    name,
  ]);
}

/** A path in a setting may start at the home folder or at the workspace. A bare name is left to the PATH. */
export function located(program: string, workspace: string): string {
  if (/^~[\\/]/.test(program)) return join(homedir(), program.slice(2));
  return /[\\/]/.test(program)
    ? resolve(
        workspace,
        program.replace("${workspaceFolder}", () => workspace),
      )
    : program;
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Windows would look for a bare name in the working directory first, and that is the workspace. */
export function onPath(
  program: string,
  folders = process.env.PATH ?? "",
  platform = process.platform,
): string | undefined {
  if (isAbsolute(program)) return program;
  const suffixes = platform === "win32" && !/\.\w{3}$/.test(program) ? [".com", ".exe"] : [""];
  return folders
    .split(delimiter)
    .map((folder) => folder.replace(/^"(.*)"$/, "$1"))
    .filter((folder) => isAbsolute(folder))
    .flatMap((folder) => suffixes.map((suffix) => join(folder, program + suffix)))
    .find(isProgram);
}

async function outputOf([program, ...words]: CommandLine): Promise<string> {
  // Not in the workspace, whose files could decide which program runs and what it imports.
  return (await promisify(execFile)(program, words, { cwd: __dirname, timeout: 20_000, windowsHide: true }))
    .stdout;
}

function whyNotRun(error: unknown): string {
  const { code, killed, stderr } = error as { code?: unknown; killed?: boolean; stderr?: string };
  if (killed) return "did not answer";
  if (code === "ENOENT") return "was not found";
  return `could not be run (${stderr?.trim().split("\n").at(-1) || String(code)})`;
}

interface Python {
  path: string;
  version: string;
  fits: boolean;
}

async function examine(python: CommandLine): Promise<Python> {
  const answer = await outputOf([...python, "-E", "-c", ASK_VERSION]);
  const [path, major, minor] = JSON.parse(answer) as [string, number, number];
  return { path, version: `${major}.${minor}`, fits: major === 3 && minor >= OLDEST_MINOR };
}

/** The path of the first that is new enough. */
export async function findPython(candidates: CommandLine[]): Promise<string> {
  let tooOld: Python | undefined;
  for (const candidate of candidates) {
    const python = await examine(candidate).catch(() => undefined);
    if (python?.fits) return python.path;
    tooOld ??= python;
  }
  const found = tooOld ? `found only ${tooOld.version}` : "found none";
  throw new CannotStart(
    `Forth needs ${NEEDED}, and ${found}. Install it from python.org or with your package manager.`,
    "python",
  );
}

export async function checkedPython(program: string): Promise<string> {
  let fault: string;
  try {
    const python = await examine([program]);
    if (python.fits) return python.path;
    fault = `is Python ${python.version}`;
  } catch (error) {
    fault = error instanceof SyntaxError ? "is not Python" : whyNotRun(error);
  }
  throw new CannotStart(
    `Forth needs ${NEEDED}, but ${program}, from the setting forth-lsp.python, ${fault}.`,
    "python",
  );
}

/** With the program as an absolute path. */
export async function checkedServer([name, ...words]: CommandLine): Promise<CommandLine> {
  const refusal = (fault: string): CannotStart =>
    new CannotStart(`${name}, from the setting forth-lsp.server, ${fault}.`, "server");
  const program = onPath(name);
  if (!program) throw refusal("was not found");
  const version = await outputOf([program, ...words, "--version"]).catch((error: unknown) => {
    throw refusal(whyNotRun(error));
  });
  if (!version.startsWith("forth-lsp ")) throw refusal("is not forth-lsp");
  return [program, ...words];
}
