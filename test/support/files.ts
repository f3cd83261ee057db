/** Files by their Windows paths, which may hold `%NAME%`. */
import { createHash } from "node:crypto";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { expand, localPath } from "./windows.js";

const WORK_FOLDERS = ["%SystemRoot%\\Installer", "%TEMP%", "%LOCALAPPDATA%"];
const SHOWN_BYTES = 4096;

/** A UTF-8 file's text, or undefined when there is no such file. */
export function readText(path: string): string | undefined {
  const local = localPath(path);
  return fs.existsSync(local) ? fs.readFileSync(local, "utf8") : undefined;
}

/** Writes a file, and makes its folder. */
export function writeText(path: string, content: string | Uint8Array): void {
  const local = localPath(path);
  fs.mkdirSync(dirname(local), { recursive: true });
  fs.writeFileSync(local, content);
}

/**
 * All below a folder, by relative path: a small file's bytes as Latin-1, a large one's hash,
 * `<folder>` or `<link>`. Undefined when the folder does not exist.
 */
export function snapshotFiles(folder: string): Record<string, string> | undefined {
  const local = localPath(folder);
  return fs.existsSync(local) ? Object.fromEntries(walk(local, "")) : undefined;
}

function* walk(folder: string, start: string): Generator<[string, string]> {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const [path, name] = [join(folder, entry.name), start + entry.name];
    if (entry.isDirectory()) {
      yield [name, "<folder>"];
      yield* walk(path, `${name}\\`);
    } else {
      yield [name, entry.isSymbolicLink() ? "<link>" : describe(fs.readFileSync(path))];
    }
  }
}

function describe(bytes: Buffer): string {
  if (bytes.length <= SHOWN_BYTES) return bytes.toString("latin1");
  return `<sha256 ${createHash("sha256").update(bytes).digest("hex")}>`;
}

/** The Windows paths of whatever the launcher and the host have left in their work folders. */
export function leftovers(): string[] {
  return WORK_FOLDERS.flatMap((folder) => {
    const local = localPath(folder);
    return (fs.existsSync(local) ? fs.readdirSync(local) : [])
      .filter((name) => /^msi-actions-/i.test(name))
      .map((name) => `${expand(folder)}\\${name}`);
  });
}
