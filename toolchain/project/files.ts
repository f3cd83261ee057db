import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { InputError } from "../../runtime/define/errors.js";
import { foldCase, normalizePath } from "../../runtime/machine/windows-path.js";
import type { Project } from "./project.js";

const SIZE_LIMIT = 512 * 1024 * 1024;

/** A file goes into INSTALLDIR under its name, and a folder's content as it is laid out. */
export function readFiles(root: string, paths: readonly string[]): Record<string, Uint8Array> {
  const files: [string, Uint8Array][] = [];
  let total = 0;
  function add(path: string, name?: string): void {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats)
      throw new InputError(
        `${path} does not exist. Correct \`files\` or \`assets\` in ca.config.ts, or --file if you gave it.`,
      );
    if (stats.isDirectory()) {
      for (const entry of readdirSync(path).sort())
        add(join(path, entry), name ? `${name}/${entry}` : entry);
    } else if ((total += stats.size) > SIZE_LIMIT) {
      throw new InputError(
        `${path} takes the files past 512 MB. List only those that the actions need.`,
      );
    } else {
      files.push([name ?? basename(path), readFileSync(path)]);
    }
  }
  for (const path of paths) add(resolve(root, path));
  return Object.fromEntries(files);
}

/** What the project packs for `session.asset`, by name. */
export function assetsOf({
  root,
  config,
}: Pick<Project, "root" | "config">): Record<string, Uint8Array> {
  const folder =
    config.assets ??
    [join(config.actions ?? "actions", "assets")].find((usual) => existsSync(resolve(root, usual)));
  const assets = readFiles(root, folder ? [folder] : []);
  const seen = new Set<string>();
  for (const name of Object.keys(assets)) {
    const path = foldCase(normalizePath(`C:\\assets\\${name}`));
    if (seen.has(path))
      throw new InputError(`Two assets are named ${name}, but for letter case. Rename one.`);
    seen.add(path);
  }
  return assets;
}
