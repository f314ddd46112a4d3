import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { readsAsForth } from "../src/content";

interface Case {
  name: string;
  forth: boolean;
  text: string;
  blocks?: string[];
}

// The Neovim plugin is held to the same cases.
for (const { name, forth, text, blocks } of JSON.parse(
  readFileSync("../tests/editors/suffixes.json", "utf8"),
) as Case[]) {
  test(`${name} is ${forth ? "" : "not "}Forth`, () => {
    assert.equal(
      readsAsForth(blocks ? [text, ...blocks].map((block) => block.padEnd(1024)).join("") : text),
      forth,
    );
  });
}
