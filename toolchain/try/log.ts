import { existsSync, readFileSync } from "node:fs";
import iconv from "iconv-lite";

/** The lines of an MSI log that these actions, or msi-actions itself, wrote. */
export function ownLines(path: string, actions: readonly string[]): string[] {
  if (!existsSync(path)) return [];
  const bytes = readFileSync(path);
  const text = iconv.decode(bytes, bytes[0] === 0xff && bytes[1] === 0xfe ? "utf16le" : "cp1252");
  const names = new Set([...actions, "msi-actions"]);
  return text.split(/\r?\n/).filter((line) => names.has(/^([\w.-]+): /.exec(line)?.[1] ?? ""));
}
