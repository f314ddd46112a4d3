import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import ts from "typescript";

export interface Message {
  type: string;
  command?: string;
  event?: string;
  success?: boolean;
}

export function typeOf({ command, event, success }: Message): string {
  const name = (command ?? event ?? "").replace(/^./, (first) => first.toUpperCase());
  return success === false ? "ErrorResponse" : name + (event ? "Event" : "Response");
}

/** What the compiler finds wrong with messages, each written as a literal of its type in the protocol. */
export function faultsIn(messages: Message[]): string[] {
  const path = resolve("dist/test/messages.ts");
  const lines = messages.map((one) => `(${JSON.stringify(one)}) satisfies DebugProtocol.${typeOf(one)};`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, [...lines, 'import type { DebugProtocol } from "@vscode/debugprotocol";'].join("\n"));
  const options = { strict: true, skipLibCheck: true, types: [], lib: ["lib.es5.d.ts"] };
  return ts.getPreEmitDiagnostics(ts.createProgram([path], options)).map(({ messageText, file, start }) => {
    const line = file && lines[file.getLineAndCharacterOfPosition(start ?? 0).line];
    return `${ts.flattenDiagnosticMessageText(messageText, " ")} in ${line ?? path}`;
  });
}
