/** What the package's own tables do to the things that actions claim. */
import { messageOf } from "../define/errors.js";
import { pathFingerprint, type Change } from "./change.js";
import { isTree, madeEdits, type Claim } from "./claim.js";
import { addClaim } from "./claiming.js";
import { keptContent, readContent, writeContent } from "./content.js";
import { removeEmptyFolder, removeTree } from "./file-changes.js";
import { isAsInstalled } from "./file-dates.js";
import { History } from "./history.js";
import { inspect, restoreOriginal } from "./originals.js";
import type { InstallRecord } from "./record.js";
import { removeKey, setValue } from "./registry-changes.js";
import { revertEdits } from "./reverter.js";
import { subjectOf } from "./target.js";
import { revertersFor, type Undoing } from "./undoing.js";

/** What will become of each action in this run. */
export interface Outlook {
  isDropped(name: string): boolean;
  runsAgain(name: string): boolean;
}

/** Whether the target holds again what it did before the last claims, which nobody came between. */
function isBackAtBase(history: History, now: string): boolean {
  for (let claim = history.top; claim; claim = claim.follows ? history.below(claim) : undefined)
    if (claim.was === now) return true;
  return false;
}

async function meetFile(
  context: Undoing,
  record: InstallRecord,
  top: Claim & { kind: "path" },
  outlook: Outlook,
): Promise<void> {
  const { writer, log, warn } = context;
  const { files } = writer.machine;
  if (files.stat(top.path)?.kind !== "file") return;
  const like = files.describe(top.path);
  if (!isAsInstalled(like)) return;
  const history = new History(context, record, top);
  // What the file holds is the work of a product that came after us.
  if (history.heldAbove(top).length > 0) return;
  // Another product may have taken its edits out, and so made the file what it once was.
  const given = history.claims.filter((claim) => !history.isHeld(claim));
  if (given.length > 0)
    history.catchUp(await revertersFor(context, given.flatMap(madeEdits), given));
  const holders = [...new Set(history.claims.flatMap((claim) => claim.holder ?? []))];
  const now = pathFingerprint(writer.machine, top.path)!;
  const left = history.claims.findLast((claim) => claim.after === top.after && claim.content);
  const content = left && now !== top.after && keptContent(context, record, left);
  if (content && isBackAtBase(history, now)) {
    log(`${top.path} was installed again, so the changes of ${holders.join(", ")} are made again.`);
    writeContent(writer, top, content);
    left.modified = like.modified;
    record.dirty = true;
    return;
  }
  const dated = history.claims.findLast((claim) => claim.modified !== undefined);
  if (!dated || dated.modified === like.modified) return;
  if (now === top.after || holders.every(outlook.isDropped)) {
    // The package has installed the file, which is its own from now on.
    for (const claim of [...history.claims]) record.forget(claim);
    return;
  }
  const idle = history.claims.filter(({ holder }) => holder && !outlook.runsAgain(holder));
  const edits = idle.flatMap(madeEdits);
  if (edits.length === 0) return;
  const { bytes } = readContent(writer, top)!;
  const known = await revertersFor(context, edits, idle);
  if (
    Buffer.compare(
      bytes,
      revertEdits(bytes, edits, known, () => {}),
    ) !== 0
  )
    return;
  const names = [...new Set(idle.map(({ holder }) => holder))].join(", ");
  warn(
    `${top.path} was replaced, and lacks the edits of ${names}. ` +
      "To have them made again, add this event to the action's `on`.",
  );
}

/** After InstallFiles: makes again the changes to files that it put back, and lets go of new ones. */
export async function meetInstalledFiles(
  context: Undoing,
  record: InstallRecord,
  outlook: Outlook,
): Promise<void> {
  for (const claim of record.claims().filter((each) => isFileClaim(record, each))) {
    try {
      await meetFile(context, record, claim as Claim & { kind: "path" }, outlook);
    } catch (error) {
      context.warn(`could not look after ${subjectOf(claim)}: ${messageOf(error)}`);
    }
  }
}

/** Whether it is the last claim on a file that we left and still hold. */
export function isFileClaim(record: InstallRecord, claim: Claim): boolean {
  const history = record.historyOf(claim);
  return (
    claim.kind === "path" &&
    history.at(-1) === claim &&
    ![null, "folder", "link"].includes(claim.after) &&
    history.some((each) => each.holder !== undefined && !each.permanent) &&
    !record.isBuried(claim)
  );
}

/**
 * Before the old version's RemoveFiles: puts back what actions removed. What the package had
 * installed then goes with it, and is not kept as an original that a later uninstall would restore.
 */
export async function liftRemovals(context: Undoing, record: InstallRecord): Promise<Claim[]> {
  const lifted: Claim[] = [];
  for (const claim of record.claims().toReversed()) {
    const isOnTop = record.historyOf(claim).at(-1) === claim && !record.isBuried(claim);
    const isRemoval = claim.after === null && claim.before && claim.kind !== "resource";
    if (!isRemoval || !isOnTop || claim.holder === undefined) continue;
    if (new History(context, record, claim).heldAbove(claim).length > 0) continue;
    try {
      if (!(await inspect(context, claim)).isAsLeft) continue;
      if (!(await restoreOriginal(context, record, claim, null))) continue;
      record.forget(claim);
      lifted.push(claim);
      // A repair installs the file again, so it may have been removed more than once.
      for (const below of record.historyOf(claim).toReversed()) {
        const isSame = below.after === null && (!below.before || below.was === claim.was);
        if (!isSame || below.holder === undefined) break;
        record.forget(below);
      }
    } catch {
      // It stays removed, and its claim stays.
    }
  }
  return lifted.reverse();
}

/** Removes again what was lifted and is still there. */
export function redoRemovals(
  context: Undoing,
  record: InstallRecord,
  lifted: readonly Claim[],
): void {
  const { files, registry } = context.writer.machine;
  for (const old of lifted) {
    const { holder = "", call, commit } = old;
    const observer = (change: Change): void => {
      if (change.before === undefined) return;
      const claim = addClaim(context, record, change, { holder, holdsSecret: () => false });
      Object.assign(claim!, { call, commit });
    };
    const writer = { ...context.writer, observer };
    try {
      if (old.kind === "value") setValue(writer, old.key, old.name);
      else if (old.kind === "path") {
        const isFolder = files.stat(old.path)?.kind === "folder";
        if (isFolder && !isTree(old)) removeEmptyFolder(writer, old.path);
        else removeTree(writer, old.path);
      } else if (old.kind === "key" && registry.exists(old.key)) {
        if (registry.subkeys(old.key).length + registry.valueNames(old.key).length === 0)
          removeKey(writer, old.key);
      }
    } catch (error) {
      context.warn(`could not remove ${subjectOf(old)} again: ${messageOf(error)}`);
    }
  }
}
