/** Changes to files, each in the journal before it is made. */
import { win32 } from "node:path";
import { codeOf } from "../errors.js";
import type { FileKind, Metadata } from "../machine/file-store.js";
import { MachineError } from "../machine/machine-error.js";
import { foldCase, splitPath } from "../machine/windows-path.js";
import { attempt, digesting, digestOf, randomName, type Workbench } from "./change.js";
import type { Saved } from "./steps.js";
import { checkDepth, missingFolders, patiently } from "./traversal.js";

/** Content that can be read again, for when a locked file is retried. */
export type Content = () => Iterable<Uint8Array>;

export interface RemoveOptions {
  /** Decides about what cannot be removed. Without it, that is an error. */
  onStuck?: (path: string, error: MachineError) => void;
}

const tempBeside = (path: string): string =>
  win32.join(win32.dirname(path), `~${randomName()}.tmp`);

export function makeFolder(bench: Workbench, path: string, like?: Metadata): void {
  const { files } = bench.machine;
  for (const folder of missingFolders(files, path)) {
    attempt(bench, { op: "made", path: folder }, () =>
      files.makeFolder(folder, folder === path ? like : undefined),
    );
    bench.observer?.({ kind: "path", path: folder, before: null, after: "folder" });
  }
}

export function makeLink(bench: Workbench, path: string, like: Metadata): void {
  attempt(bench, { op: "made", path }, () => bench.machine.files.makeLink(path, like));
  bench.observer?.({ kind: "path", path, before: null, after: "link" });
}

/** Makes a file and gives its digest. */
function create({ machine }: Workbench, path: string, content: Content, like?: Metadata): string {
  return patiently(machine, () => {
    const { chunks, digest } = digesting(content());
    machine.files.create(path, chunks, like);
    return digest();
  });
}

function keepCopy(bench: Workbench, path: string): { saved: Saved & { as: "copy" }; was: string } {
  const { files } = bench.machine;
  const blob = randomName();
  const was = create(bench, `${bench.folder}\\${blob}`, () => files.read(path));
  return { saved: { as: "copy", blob, like: files.describe(path) }, was };
}

/**
 * Writes a file in one step, and leaves alone one that has this content. Without `like` a new file
 * inherits from its folder, and one that exists keeps its owner, access list and attributes.
 */
export function writeFile(bench: Workbench, path: string, content: Content, like?: Metadata): void {
  const { machine, observer } = bench;
  const { files } = machine;
  const kind = files.stat(path)?.kind;
  if (kind === "folder") throw new MachineError("EISDIR", "write", path);
  if (kind === "link") throw new MachineError("ELOOP", "write", path);
  if (kind) {
    const [was, after] = patiently(machine, () => [files.read(path), content()].map(digestOf));
    if (was === after) return observer?.({ kind: "path", path, before: null, after: was! }, was);
  } else {
    makeFolder(bench, win32.dirname(path));
  }

  const temp = tempBeside(path);
  const old = kind && keepCopy(bench, path);
  const step = old
    ? ({
        op: "replaced",
        path,
        temp,
        copy: `${bench.folder}\\${old.saved.blob}`,
        like: old.saved.like,
      } as const)
    : ({ op: "made", path, temp } as const);
  let after = "";
  attempt(bench, step, () => {
    try {
      after = create(
        bench,
        temp,
        content,
        like ?? (old && { ...old.saved.like, modified: undefined }),
      );
      patiently(machine, () => (old ? files.replace(temp, path) : files.rename(temp, path)));
    } catch (error) {
      if (files.stat(temp)) files.delete(temp);
      throw error instanceof MachineError && error.path === temp
        ? error.about("write", path)
        : error;
    }
  });
  observer?.({ kind: "path", path, before: old?.saved ?? null, after }, old?.was ?? null);
}

/** Copies a file or a tree over what is there. With `exact`, access lists and links come along. */
export function copyTree(
  bench: Workbench,
  from: string,
  to: string,
  exact = false,
  depth = 0,
): void {
  const { files } = bench.machine;
  const kind = files.stat(from)?.kind;
  if (!kind) throw new MachineError("ENOENT", "copy", from);
  checkDepth(depth, from);
  const like = exact ? files.describe(from) : undefined;
  if (kind === "file") return writeFile(bench, to, () => files.read(from), like);
  if (kind === "link") {
    if (!like) throw new MachineError("ELOOP", "copy", from);
    makeFolder(bench, win32.dirname(to));
    return makeLink(bench, to, like);
  }
  makeFolder(bench, to, like);
  for (const { name } of files.list(from)) {
    copyTree(bench, `${from}\\${name}`, `${to}\\${name}`, exact, depth + 1);
  }
}

/** A rename within our own folders, or out of them. No observer hears of it. */
export function rename(bench: Workbench, path: string, to: string): void {
  const { machine } = bench;
  attempt(bench, { op: "moved", path, to }, () =>
    patiently(machine, () => machine.files.rename(path, to)),
  );
}

/** One rename keeps a whole tree, but only on the journal's volume and with nothing open in it. */
function moveAside(bench: Workbench, path: string): Saved | undefined {
  if (foldCase(splitPath(path).root) !== foldCase(splitPath(bench.folder).root)) return undefined;
  const blob = randomName();
  const to = `${bench.folder}\\${blob}`;
  try {
    attempt(bench, { op: "moved", path, to }, () => bench.machine.files.rename(path, to));
    return { as: "moved", blob };
  } catch (error) {
    if (["EXDEV", "EBUSY", "EACCES"].includes(codeOf(error) ?? "")) return undefined;
    throw error;
  }
}

/** Deletes a file, a link or an empty folder. */
function deleteOne(bench: Workbench, path: string, kind: FileKind): Saved {
  const { machine } = bench;
  const erase = (): void => patiently(machine, () => machine.files.delete(path));
  if (kind !== "file") {
    const like = machine.files.describe(path);
    attempt(bench, { op: "deleted", path, like }, erase);
    return { as: kind, like };
  }
  const { saved } = keepCopy(bench, path);
  const copy = `${bench.folder}\\${saved.blob}`;
  attempt(bench, { op: "replaced", path, temp: tempBeside(path), copy, like: saved.like }, erase);
  return saved;
}

/** Removes a folder only if it is empty, and says whether it was. */
export function removeEmptyFolder(bench: Workbench, path: string): boolean {
  if (bench.machine.files.list(path).length > 0) return false;
  const before = deleteOne(bench, path, "folder");
  bench.observer?.({ kind: "path", path, before, after: null });
  return true;
}

/** Removes a file, a link or a tree, and says whether all of it is gone. */
export function removeTree(
  bench: Workbench,
  path: string,
  options: RemoveOptions = {},
  depth = 0,
): boolean {
  const { files } = bench.machine;
  const kind = files.stat(path)?.kind;
  if (!kind) return true;
  checkDepth(depth, path);
  try {
    let before = moveAside(bench, path);
    if (!before && kind === "folder") {
      const gone = files
        .list(path)
        .map(({ name }) => removeTree(bench, `${path}\\${name}`, options, depth + 1));
      if (gone.includes(false)) return false;
    }
    before ??= deleteOne(bench, path, kind);
    bench.observer?.({ kind: "path", path, before, after: null });
    return true;
  } catch (error) {
    if (!options.onStuck || !(error instanceof MachineError)) throw error;
    options.onStuck(path, error);
    return false;
  }
}
