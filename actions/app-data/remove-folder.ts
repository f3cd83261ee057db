import type { FileKind, MachineError, Session } from "../../runtime/index.js";
import { isSharedFolder } from "./targets.js";

/** As deep as the session goes. Below that, nothing is looked at, so all is kept. */
const DEPTH_LIMIT = 500;

export interface Removal {
  session: Session;
  /** Takes a path relative to the folder, with forward slashes, and one at the end of a folder. */
  keeps?: (path: string) => boolean;
  onStuck(path: string, error: MachineError): void;
}

/** Adds to `doomed` the largest trees that hold nothing to keep. True if anything is kept. */
async function select(
  removal: Removal,
  doomed: string[],
  { path, kind, names }: { path: string; kind: FileKind; names: readonly string[] },
): Promise<boolean> {
  const { session, keeps } = removal;
  const relative = names.join("/") + (kind === "file" ? "" : "/");
  if (names.length > DEPTH_LIMIT || (names.length > 0 && keeps?.(relative))) return true;
  const start = doomed.length;
  let kept = false;
  for (const entry of keeps && kind === "folder" ? await session.files.list(path) : []) {
    const { name } = entry;
    const child = { path: `${path}\\${name}`, kind: entry.kind, names: [...names, name] };
    kept = (await select(removal, doomed, child)) || kept;
  }
  if (!kept) doomed.splice(start, Infinity, path);
  return kept;
}

/** Removes `names` below `root`, and then the parents that this leaves empty. */
export async function removeFolder(
  removal: Removal,
  root: string,
  names: readonly string[],
): Promise<void> {
  const { session, onStuck } = removal;
  const { files } = session;
  const at = (depth: number): string => [root, ...names.slice(0, depth)].join("\\");
  const path = at(names.length);
  for (let depth = 0; depth < names.length; depth++) {
    const above = (await files.stat(at(depth)))?.kind;
    if (above === "link") session.warn(`${path} is skipped: ${at(depth)} is a link.`);
    if (above !== "folder") return;
  }
  const kind = (await files.stat(path))?.kind;
  if (!kind) return;

  const doomed: string[] = [];
  const kept = await select(removal, doomed, { path, kind, names: [] });
  session.log(`removing ${path}${kept ? ", apart from what is to be kept" : ""}`);
  for (const tree of doomed) await files.remove(tree, { onStuck });
  for (let depth = names.length - 1; depth > 0; depth--) {
    if (isSharedFolder(names.slice(0, depth)) || (await files.list(at(depth))).length > 0) return;
    await files.remove(at(depth), { onStuck });
  }
}
