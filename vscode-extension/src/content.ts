/** Tells Forth from the other languages that share its suffixes. nvim/lua/forth-lsp/content.lua does the same. */

export const OWN_SUFFIXES = ["fth", "4th", "forth", "frt"];
export const SHARED_SUFFIXES = ["fs", "f", "fr", "fb", "blk", "scr"];

const MOST_CHARACTERS = 20_000;
const BLOCK_LINE = /.{1,64}/gs;

const FORTH_LINES = [
  /^\\(\s|$)/,
  /^: +\S/,
  /^\s*: +\S+\s.*\s;(\s|$)/,
  /^\s*: +\S+\s+\( /,
  /(^|\s)\( (.* )?-- (.* )?\)/,
  /^\s*t\{\s/i,
  /^\s*(include|require|needs)\s+[\w./~-]+\s*$/i,
  /^\s*s" [^"]+"\s+(included|required)\b/i,
  /^\s*(\S+\s+[2f]?(constant|value)|[2f]?variable|create|defer)\s+\S+\s*($|[\\(]\s)/i,
  /(^|\s)\[(if|then)\](\s|$)/i,
  /^#!.*forth/,
];

const OTHER_LINES = [
  // F# and Frege
  /^\s*(let\s.*=|(open|namespace|module|import)\s+[A-Z][\w.]*(\s*=|\s+where)?\s*$|\/\/)/,
  // GLSL
  /^\s*(#version\s|void\s+main\s*\(|uniform\s.*;)/,
  // Fortran
  /^\s*(subroutine\s+\w+|program\s+\w+\s*$|implicit\s+(none|real|double)|call\s+\w+\s*\(|end\s*$)/i,
  /^[c*](\s{2,}\S|\s*$)/i,
];

export function readsAsForth(text: string): boolean {
  const start = text.slice(0, MOST_CHARACTERS);
  const isBlocks = start.length >= 1024 && !start.slice(0, 1024).includes("\n");
  const lines = isBlocks
    ? (start.match(BLOCK_LINE) ?? [])
    : start.split(/\r?\n/).map((line) => line.slice(0, 200));
  let lead = 0;
  for (const line of lines) {
    if (OTHER_LINES.some((pattern) => pattern.test(line))) lead -= 1;
    else if (FORTH_LINES.some((pattern) => pattern.test(line))) lead += 1;
  }
  return lead > 0;
}
