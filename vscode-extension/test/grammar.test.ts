import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const PATH = "syntaxes/forth.tmLanguage.json";
const grammar = new Registry({
  onigLib: loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm")).then(() => ({
    createOnigScanner,
    createOnigString,
  })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(PATH, "utf8"), PATH)),
}).loadGrammar("source.forth");

/** The text, with each coloured piece as <kind:text>. */
async function coloured(text: string): Promise<string> {
  const forth = await grammar;
  assert.ok(forth);
  let state = INITIAL;
  const lines = text.split("\n").map((line) => {
    const { tokens, ruleStack } = forth.tokenizeLine(line, state);
    state = ruleStack;
    const pieces = tokens.map(({ startIndex, endIndex, scopes }) => {
      const [first, , third] = scopes.slice(1).at(-1)?.split(".") ?? [];
      const piece = line.slice(startIndex, endIndex);
      return first
        ? `<${first === "constant" && third !== "forth" ? String(third) : first}:${piece}>`
        : piece;
    });
    return pieces.join("");
  });
  return lines.join("\n");
}

const CASES: [string, string][] = [
  [": 2dup over over ;", "<storage::> <entity:2dup> over over <storage:;>"],
  [">r 2dup 1+ 0= (foo) a\\b if-so c, 2* .s", ">r 2dup 1+ 0= (foo) a\\b if-so c, 2* .s"],
  ["dup \\ if 1", "dup <comment:\\ if 1>"],
  ["( a\nb) dup", "<comment:(><comment: a>\n<comment:b><comment:)> dup"],
  ['S" a \\ ( b" type', '<support:S"><string: a \\ ( b"> type'],
  ['." open\ndup', '<support:."><string: open>\ndup'],
  ['s\\" a\\"b" dup', '<support:s\\"><string: a><escape:\\"><string:b><string:"> dup'],
  [".( hi) cr", "<support:.(><string: hi)> cr"],
  ["[char] ( emit", "<keyword:[char]> <constant:(> emit"],
  ["postpone \\ dup", "<keyword:postpone> <variable:\\> dup"],
  [": ( 41 parse ;", "<storage::> <entity:(> <integer:41> parse <storage:;>"],
  [
    "-1 $ff %10 1. 1.5 1e 2.5e-3 'a'",
    "<integer:-1> <integer:$ff> <integer:%10> <double:1.> <double:1.5> <float:1e> <float:2.5e-3> <constant:'a'>",
  ],
  ["5 constant five", "<integer:5> <storage:constant> <variable:five>"],
  [": k constant ;", "<storage::> <entity:k> <storage:constant> <storage:;>"],
  ["{: a -- b :} a", "<storage:{:> <variable:a> <comment:-- b> <storage::}> a"],
  ["T{ IF -> }T", "<keyword:T{> <keyword:IF> <keyword:->> <keyword:}T>"],
  ["TESTING ( and if\ndup", "<keyword:TESTING><string: ( and if>\ndup"],
];

for (const [text, wanted] of CASES) {
  test(`colours ${JSON.stringify(text)}`, async () => {
    assert.equal(await coloured(text), wanted);
  });
}
