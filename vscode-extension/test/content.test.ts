import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import cases from "../../tests/editors/recognition.json";
import { isForthProject, verdictOn } from "../src/content";

// The server and the Neovim plugin are held to the same cases.
for (const { name, verdict, text, blocks } of cases) {
  test(`${name} is ${verdict}`, () => {
    const whole = blocks ? [text, ...blocks].map((block) => block.padEnd(1024)).join("") : text;
    assert.equal(verdictOn(name, whole), verdict);
  });
}

test("the nearest files tell whether a project is Forth", async (context) => {
  const root = mkdtempSync(join(tmpdir(), "content-"));
  context.after(() => {
    rmSync(root, { recursive: true });
  });
  for (const folder of ["board/new", "tool"]) mkdirSync(join(root, folder), { recursive: true });
  assert.equal(await isForthProject(root, root), false);
  writeFileSync(join(root, "board/a.fs"), ": a ;\n");
  writeFileSync(join(root, "tool/a.fs"), "module Tool\n");
  const verdicts = ["board/new", "tool"].map((folder) => isForthProject(join(root, folder), root));
  assert.deepEqual(await Promise.all(verdicts), [true, false]);
  assert.equal(await isForthProject(join(root, "board/new"), join(root, "board/new")), false);
});
