/** Shows what a run of the tests has covered. Each word is a statement, so an arm on a shared line is marked. */

import * as vscode from "vscode";
import type { CoveredFile, PlainRange } from "./protocol";

const ARMS = ["went on", "jumped"];
const details = new WeakMap<vscode.FileCoverage, vscode.FileCoverageDetail[]>();

function rangeOf({ start, end }: PlainRange): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

function placeOf({ start }: PlainRange): string {
  return `${start.line}:${start.character}`;
}

export function fileCoverage({ uri, words, definitions, branches }: CoveredFile): vscode.FileCoverage {
  const armsAt = new Map(branches.map(({ range, counts }) => [placeOf(range), counts]));
  const found = [
    ...words.map(({ range, count }, place) => {
      const arms = (armsAt.get(placeOf(range)) ?? []).map(
        (taken, arm) => new vscode.BranchCoverage(taken, rangeOf(range), ARMS[arm]),
      );
      // VS Code draws a count before each statement that has one, so only a new count is given.
      const before = words[place - 1];
      const isSame = before?.count === count && before.range.start.line === range.start.line;
      return new vscode.StatementCoverage(isSame ? count > 0 : count, rangeOf(range), arms);
    }),
    ...definitions.map(
      ({ name, range, count }) => new vscode.DeclarationCoverage(name, count, rangeOf(range)),
    ),
  ];
  const file = vscode.FileCoverage.fromDetails(vscode.Uri.parse(uri), found);
  details.set(file, found);
  return file;
}

export function loadDetailedCoverage(
  _: vscode.TestRun,
  file: vscode.FileCoverage,
): Promise<vscode.FileCoverageDetail[]> {
  return Promise.resolve(details.get(file) ?? []);
}
