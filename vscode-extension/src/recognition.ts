/** Opens files with a shared suffix as Forth, where they are Forth. */

import { extname } from "node:path";
import * as vscode from "vscode";
import { OWN_SUFFIXES, readsAsForth, SHARED_SUFFIXES } from "./content";
import { LANGUAGE, SECTION, textSetting } from "./settings";

function associatedLanguage(uri: vscode.Uri): string | undefined {
  const associations = vscode.workspace
    .getConfiguration("files", uri)
    .get<Record<string, string>>("associations", {});
  // Only the address of the document is looked at, and the file need not be open.
  const document = { uri, languageId: LANGUAGE } as vscode.TextDocument;
  const matches = (glob: string): boolean =>
    vscode.languages.match({ pattern: glob.includes("/") ? glob : `**/${glob}` }, document) > 0;
  return Object.entries(associations).find(([glob]) => matches(glob))?.[1];
}

function suffixOf(uri: vscode.Uri): string {
  return extname(uri.path).slice(1).toLowerCase();
}

export function isForthFile(uri: vscode.Uri, text: string): boolean {
  const associated = associatedLanguage(uri);
  if (associated) return associated === LANGUAGE;
  if (!SHARED_SUFFIXES.includes(suffixOf(uri))) return OWN_SUFFIXES.includes(suffixOf(uri));
  const rule = textSetting("sharedSuffixes");
  return rule === "always" || (rule !== "never" && readsAsForth(text));
}

export function recogniseForth(): vscode.Disposable {
  // A file is claimed once, so that the user can then choose another language for it.
  const claimed = new WeakSet<vscode.TextDocument>();

  async function consider(document: vscode.TextDocument): Promise<void> {
    if (document.languageId === LANGUAGE) claimed.add(document);
    if (claimed.has(document) || !SHARED_SUFFIXES.includes(suffixOf(document.uri))) return;
    if (!isForthFile(document.uri, document.getText())) return;
    claimed.add(document);
    await vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
  }

  const considerAll = (): Promise<unknown> => Promise.all(vscode.workspace.textDocuments.map(consider));
  void considerAll();
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(consider),
    // A new file is empty when it is opened.
    vscode.workspace.onDidSaveTextDocument(consider),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      if (event.affectsConfiguration(`${SECTION}.sharedSuffixes`)) await considerAll();
    }),
  );
}

export function isServed(document: vscode.TextDocument): boolean {
  return document.languageId === LANGUAGE && ["file", "untitled"].includes(document.uri.scheme);
}
