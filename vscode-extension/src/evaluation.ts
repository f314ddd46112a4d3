/** Runs the selection, or else the cursor's line, and shows the stacks beside it. */

import * as vscode from "vscode";
import type { Evaluation } from "./protocol";
import type { Server } from "./server";

const MOST_SHOWN = 60;

function brief({ after, output, problem, note }: Evaluation): string {
  const printed = output.trim().replace(/\s+/g, " ");
  const shown = printed.length > MOST_SHOWN ? `${printed.slice(0, MOST_SHOWN)}…` : printed;
  const outcome = problem ? `stops: ${problem}` : `→ ${after}`;
  return outcome + (shown ? `  prints: ${shown}` : "") + (note ? `  note: ${note}` : "");
}

export class Evaluator {
  private readonly transcript = vscode.window.createOutputChannel("Forth");
  private readonly note = vscode.window.createTextEditorDecorationType({ after: { margin: "0 0 0 2em" } });
  private readonly edits = vscode.workspace.onDidChangeTextDocument(({ document }) => {
    for (const editor of vscode.window.visibleTextEditors) {
      if (editor.document === document) editor.setDecorations(this.note, []);
    }
  });

  constructor(private readonly server: Server) {}

  async evaluate(editor: vscode.TextEditor): Promise<void> {
    const { document, selection } = editor;
    const { version } = document;
    const range = selection.isEmpty ? document.lineAt(selection.active).range : selection;
    const code = document.getText(range).trimEnd();
    const lastLine = document.positionAt(document.offsetAt(range.start) + code.length).line;
    const progress = { location: vscode.ProgressLocation.Window, title: "Evaluating" };
    const result = await vscode.window.withProgress(progress, (_, token) =>
      this.server.evaluate(document.uri, range, token),
    );
    this.record(code, result);
    if (result.output.trim().includes("\n") || result.output.length > MOST_SHOWN) this.transcript.show(true);
    if (document.version !== version) return;
    const color = new vscode.ThemeColor(result.problem ? "editorError.foreground" : "editorInfo.foreground");
    editor.setDecorations(this.note, [
      {
        range: document.lineAt(lastLine).range,
        renderOptions: { after: { contentText: brief(result), color } },
      },
    ]);
  }

  private record(code: string, { before, after, output, problem }: Evaluation): void {
    const outcome = problem ? `stops: ${problem}` : `${before} → ${after}`;
    this.transcript.appendLine([`> ${code}`, output.trimEnd(), outcome].filter(Boolean).join("\n"));
  }

  dispose(): void {
    vscode.Disposable.from(this.transcript, this.note, this.edits).dispose();
  }
}
