/** The user's own Forth or board: choosing it, and sending code to it. */

import * as vscode from "vscode";
import type { Sent } from "./protocol";
import { isServed } from "./recognition";
import { plainPosition, plainRange, type Server } from "./server";
import { SECTION, textSetting } from "./settings";
import { SystemTerminal } from "./systemTerminal";

export type Part = "file" | "definition" | "selection";

function partOf({ document, selection }: vscode.TextEditor, part: Part): object {
  if (part === "definition") return { position: plainPosition(selection.active) };
  const range = selection.isEmpty ? document.lineAt(selection.active).range : selection;
  return part === "selection" ? { range: plainRange(range) } : {};
}

export class System {
  private readonly terminal: SystemTerminal;
  private readonly item = vscode.window.createStatusBarItem("system", vscode.StatusBarAlignment.Right, 99);
  private readonly subscriptions: vscode.Disposable;
  private connected = false;

  constructor(private readonly server: Server) {
    this.terminal = new SystemTerminal(server);
    this.item.name = "Forth System";
    this.item.command = "forth-lsp.chooseSystem";
    const update = (): void => {
      this.showState();
    };
    this.subscriptions = vscode.Disposable.from(
      this.terminal,
      this.item,
      server.onSystemState(({ connected }) => {
        this.connected = connected;
        update();
      }),
      server.onDidChange(update),
      vscode.window.onDidChangeActiveTextEditor(update),
    );
    update();
  }

  private showState(): void {
    const [name, document] = [textSetting("system"), vscode.window.activeTextEditor?.document];
    this.item.text = `$(${this.connected ? "plug" : "debug-disconnect"}) ${name}`;
    this.item.tooltip = `${this.connected ? "Connected" : "Not connected"}. Click to choose another system or port.`;
    if (name && (this.connected || (document && isServed(document)))) this.item.show();
    else this.item.hide();
  }

  /** Whether the user chose one. */
  async choose(): Promise<boolean> {
    const current = textSetting("system");
    const found = (await this.server.systems()).map(({ system, label, detail }) => ({
      label,
      description: system === current ? `${detail} (in use)` : detail,
      system,
    }));
    const other = { label: "Other…", description: "a command line, or serial:PORT@BAUD", system: undefined };
    const none = { label: "None", description: "", system: "" };
    const choice = await vscode.window.showQuickPick([...found, other, ...(current ? [none] : [])], {
      placeHolder: "Which Forth or board should run your code?",
    });
    const prompt = "The command line of a Forth, or a port such as serial:/dev/ttyUSB0@115200";
    const system =
      choice && (choice.system ?? (await vscode.window.showInputBox({ prompt, value: current })));
    if (system === undefined) return false;
    await vscode.workspace.getConfiguration(SECTION).update("system", system.trim() || undefined, true);
    await this.server.reconfigure();
    return system.trim() !== "";
  }

  /** Asks for one if there is none yet. */
  async isChosen(): Promise<boolean> {
    return textSetting("system") !== "" || this.choose();
  }

  async send(editor: vscode.TextEditor, part: Part): Promise<void> {
    const wish = partOf(editor, part);
    if (!(await this.isChosen())) return;
    const attempt = (force: boolean): Thenable<Sent> =>
      this.showing(`Sending the ${part} to ${textSetting("system")}`, (token) =>
        this.server.send(editor.document.uri, { ...wish, force }, token),
      );
    let sent = await attempt(false);
    if (sent.status === "refused") {
      if (!(await vscode.window.showWarningMessage(sent.message, "Send Anyway"))) return;
      sent = await attempt(true);
    }
    this.terminal.show(true);
    if (sent.status === "sent") vscode.window.setStatusBarMessage(`$(check) ${sent.message}`, 5000);
    else void tellFault(sent);
  }

  async openTerminal(uri: vscode.Uri | undefined): Promise<void> {
    if (!(await this.isChosen())) return;
    await this.showing(`Connecting to ${textSetting("system")}`, (token) => this.server.connect(uri, token));
    this.terminal.show(false);
  }

  async readWords(uri: vscode.Uri): Promise<void> {
    if (!(await this.isChosen())) return;
    const { message } = await this.showing("Reading the system's words", (token) =>
      this.server.readWords(uri, token),
    );
    void vscode.window.showInformationMessage(message);
  }

  private showing<T>(title: string, job: (token: vscode.CancellationToken) => Promise<T>): Thenable<T> {
    const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
    return vscode.window.withProgress(options, async (_, token) => {
      try {
        return await job(token);
      } catch (error) {
        throw token.isCancellationRequested ? new vscode.CancellationError() : error;
      }
    });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}

async function tellFault({ message, uri, line, column }: Sent): Promise<void> {
  const choice = await vscode.window.showErrorMessage(message, ...(uri ? ["Go There"] : []));
  if (!choice || !uri) return;
  const place = new vscode.Position(line ?? 0, column ?? 0);
  await vscode.window.showTextDocument(vscode.Uri.parse(uri), { selection: new vscode.Range(place, place) });
}
