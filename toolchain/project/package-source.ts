import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { InputError } from "../../runtime/errors.js";
import type { PackageSource } from "../simulate/package.js";
import type { Project } from "./project.js";

const SIZE_LIMIT = 512 * 1024 * 1024;

/** A file goes into INSTALLDIR under its name, and a folder's content as it is laid out. */
function readFiles(root: string, paths: readonly string[]): Record<string, Uint8Array> {
  const files: [string, Uint8Array][] = [];
  let total = 0;
  function add(path: string, name?: string): void {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats)
      throw new InputError(`${path} is to be installed, but does not exist. Correct \`files\`.`);
    if (stats.isDirectory()) {
      for (const entry of readdirSync(path).sort())
        add(join(path, entry), name ? `${name}/${entry}` : entry);
    } else if ((total += stats.size) > SIZE_LIMIT) {
      throw new InputError(
        `${path} takes the files to install past 512 MB. List only those that the actions need.`,
      );
    } else {
      files.push([name ?? basename(path), readFileSync(path)]);
    }
  }
  for (const path of paths) add(resolve(root, path));
  return Object.fromEntries(files);
}

/** The package that stands in for the author's own in a simulation or a trial. */
export function packageSourceOf(
  { root, config, actions }: Project,
  moreFiles: readonly string[] = [],
): PackageSource {
  const { type, packageActions, properties, tables, msi, files = [] } = config;
  return {
    actions,
    type,
    packageActions,
    properties,
    tables,
    msi: msi && resolve(root, msi),
    files: readFiles(root, [...files, ...moreFiles]),
  };
}
