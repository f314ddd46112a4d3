/** Starts the language server when it is first needed, and asks it things. */

import * as vscode from "vscode";
import {
  ExecuteCommandRequest,
  LanguageClient,
  State,
  type LanguageClientOptions,
} from "vscode-languageclient/node";
import {
  CannotStart,
  checkedPython,
  checkedServer,
  findPython,
  located,
  usualPythons,
  type CommandLine,
} from "./programs";
import type {
  Coverage,
  Description,
  Evaluation,
  FoundSystem,
  PlainPosition,
  PlainRange,
  Sent,
  SystemState,
  TestRow,
} from "./protocol";
import { commandSetting, LANGUAGE, SECTION, serverSettings, textSetting, workspaceRoot } from "./settings";

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function plainPosition({ line, character }: vscode.Position): PlainPosition {
  return { line, character };
}

export function plainRange({ start, end }: vscode.Range): PlainRange {
  return { start: plainPosition(start), end: plainPosition(end) };
}

type Token = vscode.CancellationToken;

interface Running {
  client: LanguageClient;
  command: CommandLine;
}

export class Server {
  private readonly changed = new vscode.EventEmitter<void>();
  /** Its answers may differ from now on. */
  readonly onDidChange = this.changed.event;
  private readonly hovered = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidHover = this.hovered.event;
  private readonly systemOutput = new vscode.EventEmitter<{ text: string }>();
  readonly onSystemOutput = this.systemOutput.event;
  private readonly systemState = new vscode.EventEmitter<SystemState>();
  readonly onSystemState = this.systemState.event;
  private readonly log = vscode.window.createOutputChannel("Forth Language Server", { log: true });
  private running: Promise<Running> | undefined;

  constructor(private readonly context: vscode.ExtensionContext) {
    const settingsFiles = vscode.workspace.createFileSystemWatcher("**/.forth-lsp.toml");
    const announce = (): void => {
      this.changed.fire();
    };
    context.subscriptions.push(
      this.changed,
      this.hovered,
      this.systemOutput,
      this.systemState,
      this.log,
      settingsFiles,
      settingsFiles.onDidCreate(announce),
      settingsFiles.onDidChange(announce),
      settingsFiles.onDidDelete(announce),
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.reconfigure()),
      vscode.workspace.onDidChangeConfiguration(async (event) => {
        const isOtherProgram = ["python", "server"].some((name) =>
          event.affectsConfiguration(`${SECTION}.${name}`),
        );
        if (isOtherProgram && this.running) await this.restart();
        else if (event.affectsConfiguration(SECTION)) await this.reconfigure();
      }),
    );
  }

  /** A failure is told once, and then remembered until a restart. */
  start(): Promise<Running> {
    return (this.running ??= this.launchAfter(Promise.resolve()));
  }

  async restart(): Promise<void> {
    this.running = this.launchAfter(this.stop());
    await this.running.catch(() => undefined);
    this.changed.fire();
  }

  async stop(): Promise<void> {
    const running = await this.running?.catch(() => undefined);
    await running?.client.dispose().catch((error: unknown) => {
      this.log.warn(messageOf(error));
    });
  }

  /** Null if the file cannot be read. */
  describe(uri: vscode.Uri): Promise<Description | null> {
    return this.ask("forth.describe", { uri: uri.toString() });
  }

  runTests(uri: vscode.Uri, line: number | undefined, onSystem: boolean, token: Token): Promise<TestRow[]> {
    const wish = { uri: uri.toString(), line, quiet: true, ...(onSystem && { on_system: true }) };
    return this.ask("forth.runTests", wish, token);
  }

  coverage(uris: vscode.Uri[], line: number | undefined, token: Token): Promise<Coverage> {
    return this.ask("forth.coverage", { uris: uris.map(String), line, quiet: true }, token);
  }

  evaluate(uri: vscode.Uri, range: vscode.Range, token: Token): Promise<Evaluation> {
    return this.ask("forth.evaluate", { uri: uri.toString(), range: plainRange(range), quiet: true }, token);
  }

  toggleValues(uri: vscode.Uri): Promise<{ shown: boolean }> {
    return this.ask("forth.showValues", { uri: uri.toString() });
  }

  systems(): Promise<FoundSystem[]> {
    return this.ask("forth.systems", {});
  }

  send(uri: vscode.Uri, part: object, token: Token): Promise<Sent> {
    return this.ask("forth.send", { uri: uri.toString(), ...part, quiet: true }, token);
  }

  connect(uri: vscode.Uri | undefined, token: Token): Promise<unknown> {
    return this.ask("forth.connect", { uri: uri?.toString() }, token);
  }

  disconnect(): Promise<null> {
    return this.ask("forth.disconnect", {});
  }

  type(text: string): Promise<null> {
    return this.ask("forth.type", { text });
  }

  readWords(uri: vscode.Uri, token: Token): Promise<{ message: string }> {
    return this.ask("forth.readWords", { uri: uri.toString(), quiet: true }, token);
  }

  private async ask<T>(command: string, wish: object, token?: Token): Promise<T> {
    const { client } = await this.start();
    return (await client.sendRequest(ExecuteCommandRequest.type, { command, arguments: [wish] }, token)) as T;
  }

  private launchAfter(stopped: Promise<void>): Promise<Running> {
    const running = stopped.then(() => this.launch());
    running.catch((error: unknown) => this.offerRemedy(error));
    return running;
  }

  private async launch(): Promise<Running> {
    const command = await this.commandLine();
    const [program, ...args] = command;
    this.log.info(`Starting ${command.join(" ")}`);
    const executable = { command: program, args, options: { cwd: workspaceRoot() } };
    const client = new LanguageClient(SECTION, "Forth", executable, this.clientOptions());
    client.onNotification("forth/systemOutput", (output: { text: string }) => {
      this.systemOutput.fire(output);
    });
    client.onNotification("forth/systemState", (state: SystemState) => {
      this.systemState.fire(state);
    });
    await client.start();
    const prepare = async (): Promise<void> => {
      await tellSettings(client);
      this.systemState.fire({ connected: false, message: "" });
      this.log.info("The server is ready");
      this.changed.fire();
    };
    await prepare();
    // The client starts a new server after a crash, and that one has not been told.
    client.onDidChangeState(async ({ newState }) => {
      if (newState === State.Running) await prepare();
    });
    return { client, command };
  }

  private async commandLine(): Promise<CommandLine> {
    const [server, ...words] = commandSetting("server");
    if (server) return checkedServer([located(server, workspaceRoot()), ...words]);
    const named = textSetting("python");
    const python = await (named
      ? checkedPython(located(named, workspaceRoot()))
      : findPython(usualPythons(process.platform)));
    // -I and -S keep the workspace and the user's own packages off the import path.
    return [python, "-I", "-S", this.context.asAbsolutePath("dist/server/launch.py")];
  }

  private clientOptions(): LanguageClientOptions {
    return {
      documentSelector: ["file", "untitled"].map((scheme) => ({ language: LANGUAGE, scheme })),
      outputChannel: this.log,
      // These could never be unset again, so the real settings follow as a change. Until then nothing may run.
      initializationOptions: { evaluate: false },
      middleware: {
        provideHover: async (document, position, token, next) => {
          const hover = await next(document, position, token);
          if (hover) this.hovered.fire(document.uri);
          return hover;
        },
        // The server's names for the settings are not ours, and trust has a say in them.
        workspace: { configuration: ({ items }) => items.map(serverSettings) },
        // Each test has a button in the gutter, so only the lens for the whole file is kept.
        provideCodeLenses: async (document, token, next) => {
          const whole = (await next(document, token))?.[0];
          if (!whole?.command || !vscode.workspace.isTrusted) return [];
          const command = {
            title: whole.command.title,
            command: "forth-lsp.runFileTests",
            arguments: [document.uri],
          };
          return [new vscode.CodeLens(whole.range, command)];
        },
      },
    };
  }

  async reconfigure(): Promise<void> {
    const running = await this.running?.catch(() => undefined);
    if (running?.client.isRunning()) await tellSettings(running.client);
    this.changed.fire();
  }

  async offerRemedy(error: unknown): Promise<void> {
    this.log.error(messageOf(error));
    // The client reports by itself a server that starts and then fails.
    if (!(error instanceof CannotStart)) return;
    const choice = await vscode.window.showErrorMessage(error.message, "Try Again", "Open the Setting");
    if (choice === "Try Again") await this.restart();
    else if (choice)
      await vscode.commands.executeCommand("workbench.action.openSettings", `${SECTION}.${error.setting}`);
  }
}

function tellSettings(client: LanguageClient): Promise<void> {
  return client.sendNotification("workspace/didChangeConfiguration", {
    settings: { [SECTION]: serverSettings() },
  });
}
