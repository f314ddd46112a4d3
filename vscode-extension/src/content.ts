/** Tells Forth from the other languages that share its suffixes, by the rule that the server follows too. */

import { readdir, readFile } from "node:fs/promises";
import { dirname, join, parse } from "node:path";
import rule from "../../forth_lsp/files/recognition.json";

export const { ownSuffixes: OWN_SUFFIXES, sharedSuffixes: SHARED_SUFFIXES } = rule;

/** An unsure file shows no sign of any language. It is Forth in a Forth project. */
export type Verdict = "forth" | "other" | "unsure";

const BLOCK_SIZE = 1024;
const MOST_FOLDERS = 50;
const MOST_VOTES = 10;

function compiled(patterns: string[]): RegExp[] {
  return patterns.map((one) => (one.startsWith("(?i)") ? new RegExp(one.slice(4), "i") : new RegExp(one)));
}

const FORTH_LINES = compiled(rule.forthLines);
const OTHER_LINES = compiled(Object.values(rule.otherLines).flat());

function isBinary(head: string): boolean {
  // Blocks may be padded with zeros, but each is then zero to its end.
  const blocks = (head.match(/.{1,1024}/gs) ?? []).map((block) => block.replace(/\0+$/, ""));
  const odd = Buffer.from(blocks.join("")).filter(
    (byte) => byte < 9 || (byte > 13 && byte < 32 && byte !== 26 && byte !== 27),
  );
  return odd.length > 8 + Math.floor(head.length / 100);
}

export function suffixOf(path: string): string {
  return parse(path).ext.slice(1).toLowerCase();
}

export function verdictOn(path: string, text: string): Verdict {
  const start = text.slice(0, rule.mostCharacters);
  if (isBinary(start.slice(0, 4 * BLOCK_SIZE))) return "other";
  if (OWN_SUFFIXES.includes(suffixOf(path))) return "forth";
  const isBlocks = start.length >= BLOCK_SIZE && !/[\r\n]/.test(start.slice(0, BLOCK_SIZE));
  let lead = 0;
  for (const whole of start.match(isBlocks ? /.{1,64}/gs : /[^\r\n]+/g) ?? []) {
    const line = whole.slice(0, rule.longestLine);
    if (OTHER_LINES.some((pattern) => pattern.test(line))) lead -= 1;
    else if (FORTH_LINES.some((pattern) => pattern.test(line))) lead += 1;
    if (Math.abs(lead) === rule.decisiveLead) break;
  }
  if (lead > 0) return "forth";
  return lead < 0 || rule.documentNames.includes(parse(path).name.toLowerCase()) ? "other" : "unsure";
}

async function votesOf(folder: string, names: string[]): Promise<number> {
  if (names.includes(".forth-lsp.toml")) return 1;
  const voters = names.filter((name) => [...OWN_SUFFIXES, ...SHARED_SUFFIXES].includes(suffixOf(name)));
  let votes = 0;
  for (const name of voters.sort().slice(0, MOST_VOTES)) {
    const verdict = verdictOn(name, await readFile(join(folder, name), "latin1").catch(() => ""));
    votes += { forth: 1, other: -1, unsure: 0 }[verdict];
  }
  return votes;
}

/** The nearest folder under the root that leans either way decides. nvim/lua/forth-lsp/content.lua does the same. */
export async function isForthProject(start: string, root: string): Promise<boolean> {
  const folders = new Set([start]);
  let seen = 0;
  for (const folder of folders) {
    if (++seen > MOST_FOLDERS) break;
    const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
    const files = entries.filter((one) => one.isFile()).map((one) => one.name);
    const votes = await votesOf(folder, files);
    if (votes) return votes > 0;
    if (folder.length > root.length) folders.add(dirname(folder));
    for (const one of entries) {
      if (one.isDirectory() && !/^\.|^node_modules$/.test(one.name)) folders.add(join(folder, one.name));
    }
  }
  return false;
}
