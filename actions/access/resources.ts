/**
 * Each grant, the lock and the owner are claimed by themselves, so that uninstall takes out only
 * ours. They all write through one resource for the whole descriptor, whose entries in the journal
 * make rollback exact. `isAsked` and `drops` only reach `write`, and so are missing at undo.
 */
import { defineResource, type Session } from "../../runtime/index.js";
import { ownSid } from "../account/own-sid.js";
import { ADMINISTRATORS, SYSTEM } from "../account/well-known.js";
import { isAllowing, isOwn, isSameEntry, type Descriptor, type Entry } from "./descriptor.js";
import { allowing, masksOf, type Kind } from "./rights.js";
import { ACCESS_KIND, readDescriptor, writeDescriptor, type Found, type Wanted } from "./store.js";

const descriptor = defineResource<Wanted>({
  kind: ACCESS_KIND,
  version: 1,
  hasFake: true,
  ignoreCase: true,
  read: readDescriptor,
  write: (session, target, state) => state && writeDescriptor(session, target, state),
});

async function edit(
  session: Session,
  target: string,
  change: (now: Found) => Partial<Descriptor> | undefined,
): Promise<void> {
  const now = readDescriptor(session, target);
  const changes = now && change(now);
  if (!changes) return;
  const inheritsAnew = (changes.inherit && !now.inherit) || undefined;
  await descriptor.set(session, target, { ...now, ...changes, inheritsAnew });
}

const has = (entries: readonly Entry[], entry: Entry): boolean =>
  entries.some((other) => isSameEntry(other, entry));

/** Whoever could undo the lock keeps full control. */
export const baseEntries = (session: Session, kind: Kind): Entry[] =>
  [SYSTEM, ADMINISTRATORS, ...(session.elevated ? [] : [ownSid(session)])].map((sid) =>
    allowing(kind, sid, masksOf(kind).full),
  );

export const grantId = (target: string, sid: string, mask: number): string =>
  `${sid}:0x${mask.toString(16)} on ${target}`;

function grantOf(id: string): [target: string, entry: (kind: Kind) => Entry] {
  const [, sid, mask, target] = /^(.+?):(\w+) on (.+)$/s.exec(id)!;
  return [target!, (kind) => allowing(kind, sid!, Number(mask))];
}

export const grant = defineResource<true | { isAsked: true }>({
  kind: "msi-actions.access-grant",
  version: 1,
  hasFake: true,
  ignoreCase: true,
  compared: () => true,
  read(session, id) {
    const [target, entry] = grantOf(id);
    const now = readDescriptor(session, target);
    return (now?.entries && has(now.entries, entry(now.kind))) || undefined;
  },
  async write(session, id, state) {
    const [target, entryFor] = grantOf(id);
    // An entry that a lock has dropped must not open a folder that stays locked.
    if (state === true && (await guardsData(session, target))) return;
    await edit(session, target, ({ entries, kind }) => {
      // With no list everyone has every right, and a first entry would shut out the others.
      if (!entries) return undefined;
      const entry = entryFor(kind);
      const own = entries.filter((other) => isOwn(other) && !isSameEntry(other, entry));
      const inherited = entries.filter((other) => !isOwn(other));
      return { entries: [...own, ...(state ? [entry] : []), ...inherited] };
    });
  },
});

async function guardsData(session: Session, target: string): Promise<boolean> {
  const now = readDescriptor(session, target);
  if (now?.kind !== "folder" || now.inherit) return false;
  return (await session.files.list(target)).length > 0;
}

interface Lock {
  inherit: boolean;
  /** While it inherits: its own entries, which a lock drops. */
  entries?: Entry[] | null;
  drops?: boolean;
  isAsked?: boolean;
}

export const lock = defineResource<Lock>({
  kind: "msi-actions.access-lock",
  version: 1,
  hasFake: true,
  ignoreCase: true,
  read(session, target) {
    const now = readDescriptor(session, target);
    if (!now?.inherit) return now && { inherit: false };
    return { inherit: true, entries: now.entries && now.entries.filter(isOwn) };
  },
  async write(session, target, state) {
    if (!state) return;
    if (state.inherit && !state.isAsked && (await guardsData(session, target)))
      return session.log(`${target} stays locked, since it is not empty.`);
    await edit(session, target, (now) => {
      const [base, own] = [baseEntries(session, now.kind), now.entries?.filter(isOwn) ?? null];
      if (!state.inherit) return { inherit: false, entries: state.drops ? base : own };
      const old = state.entries;
      if (!old) return { inherit: true, entries: old === null ? null : own };
      const all = [...old, ...(own ?? []).filter((entry) => !has([...base, ...old], entry))];
      // Windows reads a list in order, so what denies comes first.
      const entries = [...all.filter((entry) => !isAllowing(entry)), ...all.filter(isAllowing)];
      return { inherit: true, entries };
    });
  },
});

export const owner = defineResource<{ sid: string; isAsked?: boolean }>({
  kind: "msi-actions.access-owner",
  version: 1,
  hasFake: true,
  ignoreCase: true,
  read(session, target) {
    const sid = readDescriptor(session, target)?.owner;
    return sid === undefined ? undefined : { sid };
  },
  async write(session, target, state) {
    // An owner can always change the list, so the old one would have the key to the lock.
    if (state && (state.isAsked || !(await guardsData(session, target))))
      await edit(session, target, () => ({ owner: state.sid }));
  },
});
