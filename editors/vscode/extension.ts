// Starts `flasp lsp` for the files of the language.

import { workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export function activate(): Promise<void> {
  const command: string = workspace.getConfiguration("flasp").get("path", "flasp");
  client = new LanguageClient(
    "flasp",
    { command, args: ["lsp"] },
    {
      documentSelector: [{ language: "flasp" }],
      synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.{flp,lp}") },
    },
  );
  return client.start();
}

export function deactivate(): Promise<void> | undefined {
  return client?.stop();
}
