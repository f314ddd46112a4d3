/** A terminal on the connection that the server holds to the user's Forth. The system echoes what is typed. */

import * as vscode from "vscode";
import { messageOf, type Server } from "./server";
import { textSetting } from "./settings";

const MOST_KEPT = 100_000;

export class SystemTerminal {
  private readonly written = new vscode.EventEmitter<string>();
  private readonly subscriptions: vscode.Disposable;
  private terminal: vscode.Terminal | undefined;
  /** What was said while no terminal was there to show it. */
  private unseen: string | undefined = "";

  constructor(private readonly server: Server) {
    this.subscriptions = vscode.Disposable.from(
      this.written,
      server.onSystemOutput(({ text }) => {
        this.write(text);
      }),
      server.onSystemState(({ message }) => {
        if (message) this.note(message);
      }),
    );
  }

  show(keepFocus: boolean): void {
    this.terminal ??= vscode.window.createTerminal({
      name: `Forth: ${textSetting("system")}`,
      isTransient: true,
      pty: {
        onDidWrite: this.written.event,
        open: () => {
          this.written.fire(this.unseen ?? "");
          this.unseen = undefined;
        },
        close: () => {
          [this.terminal, this.unseen] = [undefined, ""];
          // A port that is left open is lost to every other program.
          this.server.disconnect().catch(() => undefined);
        },
        handleInput: (text: string) => {
          this.server.type(text).catch((error: unknown) => {
            this.note(messageOf(error));
          });
        },
      },
    });
    this.terminal.show(keepFocus);
  }

  private write(text: string): void {
    if (this.unseen === undefined) this.written.fire(text);
    else this.unseen = (this.unseen + text).slice(-MOST_KEPT);
  }

  private note(message: string): void {
    this.write(`\r\n\x1b[2m${message}\x1b[0m\r\n`);
  }

  dispose(): void {
    this.terminal?.dispose();
    this.subscriptions.dispose();
  }
}
