/** Opens files with a shared suffix as Forth, where they are Forth. */

import { dirname } from "node:path";
import * as vscode from "vscode";
import { isForthProject, OWN_SUFFIXES, SHARED_SUFFIXES, suffixOf, verdictOn } from "./content";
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

export async function isForthFile(uri: vscode.Uri, text: string): Promise<boolean> {
  const associated = associatedLanguage(uri);
  if (associated) return associated === LANGUAGE;
  if (!SHARED_SUFFIXES.includes(suffixOf(uri.path))) return OWN_SUFFIXES.includes(suffixOf(uri.path));
  const rule = textSetting("sharedSuffixes");
  if (rule === "always" || rule === "never") return rule === "always";
  const verdict = verdictOn(uri.path, text);
  if (verdict !== "unsure" || uri.scheme !== "file") return verdict === "forth";
  const folder = dirname(uri.fsPath);
  return isForthProject(folder, vscode.workspace.getWorkspaceFolder(uri)?.uri.fsPath ?? folder);
}

export async function workspaceIsForth(): Promise<boolean> {
  const roots = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  return (await Promise.all(roots.map((root) => isForthProject(root, root)))).includes(true);
}

export function recogniseForth(): vscode.Disposable {
  // A file is claimed once, so that the user can then choose another language for it.
  const claimed = new WeakSet<vscode.TextDocument>();

  async function consider(document: vscode.TextDocument): Promise<void> {
    if (document.languageId === LANGUAGE) claimed.add(document);
    if (claimed.has(document) || !SHARED_SUFFIXES.includes(suffixOf(document.uri.path))) return;
    if (!(await isForthFile(document.uri, document.getText())) || claimed.has(document)) return;
    if (document.isClosed) return;
    claimed.add(document);
    await vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
  }

  const considerAll = (): Promise<unknown> => Promise.all(vscode.workspace.textDocuments.map(consider));
  void considerAll();
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(consider),
    // Outside a Forth project, a new file tells nothing until it has some text.
    vscode.workspace.onDidSaveTextDocument(consider),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      if (event.affectsConfiguration(`${SECTION}.sharedSuffixes`)) await considerAll();
    }),
  );
}

export function isServed(document: vscode.TextDocument): boolean {
  return document.languageId === LANGUAGE && ["file", "untitled"].includes(document.uri.scheme);
}
