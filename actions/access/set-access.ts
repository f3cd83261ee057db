import { InputError, MachineError, type Session, type View } from "../../runtime/index.js";
import { sidOf, type AccountName } from "../account/account.js";
import { ownSid } from "../account/own-sid.js";
import * as Known from "../account/well-known.js";
import { checkSession } from "../options/call.js";
import { checkOptions, flag, oneOf, text } from "../options/check.js";
import { requireElevation } from "../win32/errors.js";
import { isAllowing, isOwn, isSameEntry } from "./descriptor.js";
import { baseEntries, grant, grantId, lock, owner } from "./resources.js";
import { allowing, FILE_MASKS, masksOf, mayChange, type AccessRights } from "./rights.js";
import { ACCESS_KIND, readDescriptor, type Found } from "./store.js";
import { isKey, keyOf, targetOf } from "./target.js";

export interface AccessOptions {
  /** By account, the rights to add: a name, or an access mask. They hold for all that is below too. */
  grant?: Readonly<Partial<Record<AccountName, AccessRights | number>>>;
  /** `false` locks it to SYSTEM, the administrators and `grant`. `true` lets it inherit again. */
  inherit?: boolean;
  owner?: AccountName;
  /** Makes the folder or key if it is missing. Default: whether the path ends with a backslash. */
  create?: boolean;
  /** What to do if an ordinary account owns it, and so may have filled it. Default: `"warn"`. */
  ifUntrusted?: "warn" | "fail";
  /** For a key. Default: `64`. */
  view?: View;
}

/** The generic rights and MAXIMUM_ALLOWED are left out, since Windows would rewrite them. */
const MASK_LIMIT = 0x1f_ffff; // STANDARD_RIGHTS_ALL | SPECIFIC_RIGHTS_ALL
const BROAD_GROUPS = ["everyone", "users", "authenticatedUsers", "interactive", "guests"];

const shown = (sid = "an unknown account"): string => Known.wellKnownName(sid) ?? sid;

function check(place: string, options: AccessOptions): void {
  checkOptions(place, options, {
    grant: [
      (value) => typeof value === "object" && value !== null && !Array.isArray(value),
      'Give rights by account, such as { users: "read" }',
    ],
    inherit: flag(),
    owner: text(),
    create: flag(),
    ifUntrusted: oneOf("warn", "fail"),
    view: [(value) => value === 32 || value === 64, "Give 32 or 64"],
  });
  for (const [account, rights] of Object.entries(options.grant ?? {})) {
    const isMask = typeof rights === "number" && rights > 0 && (rights & MASK_LIMIT) === rights;
    if (isMask || (typeof rights === "string" && Object.hasOwn(FILE_MASKS, rights))) continue;
    throw new InputError(
      `${place}: the grant for ${account} is ${JSON.stringify(rights)}. ` +
        'Give "read", "write", "modify", "full", or a mask of specific and standard rights.',
    );
  }
}

async function find(session: Session, target: string, create: boolean): Promise<[Found, boolean]> {
  const before = readDescriptor(session, target);
  // The fake machine does not hear of it when something is deleted.
  if (!before && create) session.native.fake?.set(ACCESS_KIND, target, undefined);
  if (create && before?.kind !== "file") {
    const { key, view } = keyOf(target);
    await (isKey(target) ? session.registry.makeKey(key, { view }) : session.files.makeFolder(key));
  }
  const found = before ?? readDescriptor(session, target);
  if (found) return [found, !before];
  const remedy = "make it first, or for a folder or key give create: true";
  throw new MachineError("ENOENT", "change the access to", target, remedy);
}

/** Whether a list that is locked already lets a broad group write, without being asked to. */
const isOpen = ({ entries, kind }: Found, granted: readonly string[]): boolean =>
  !entries ||
  entries.some(
    (entry) =>
      isAllowing(entry) &&
      mayChange(kind, entry.mask) &&
      BROAD_GROUPS.includes(shown(entry.sid)) &&
      !granted.includes(entry.sid!),
  );

/**
 * A lock keeps the entries that it drops, to put them back. One that may be a claimed grant is
 * taken out before, as that grant, so that it comes back only while somebody still wants it.
 */
async function dropGrants(session: Session, target: string, now: Found): Promise<void> {
  const base = baseEntries(session, now.kind);
  // Undo runs backwards, and so puts them back in their order.
  for (const entry of (now.entries ?? []).toReversed()) {
    const { sid, mask } = entry;
    if (!sid || !isSameEntry(entry, allowing(now.kind, sid, mask))) continue;
    if (!base.some((other) => isSameEntry(entry, other)))
      await grant.remove(session, grantId(target, sid, mask));
  }
}

async function lockUp(session: Session, target: string, now: Found, drops: boolean): Promise<void> {
  const base = baseEntries(session, now.kind);
  const others = (drops ? (now.entries ?? []) : []).filter(
    (entry) => isOwn(entry) && !base.some((other) => isSameEntry(entry, other)),
  );
  // With `adds`, an upgrade that finds nothing more to drop does not put these back.
  const call = { name: "setAccess", subject: target, adds: true };
  if (now.inherit) await session.operation(call, () => dropGrants(session, target, now));
  await lock.set(session, target, { inherit: false, drops: drops || undefined });
  const names = new Set(others.map(({ sid }) => shown(sid)));
  if (names.size > 0)
    session.log(`Locking ${target} drops the entries of ${[...names].join(", ")}.`);
  if (!readDescriptor(session, target)?.entries)
    session.warn(`${target} cannot be locked: its volume keeps no access lists.`);
}

/**
 * Changes who may use a file, a folder or a registry key, and never through a link. Rollback puts
 * its owner and list back as they were. Uninstall takes out only our entries.
 *
 * @example
 * await setAccess(session, session.data.folder, {
 *   inherit: false,
 *   grant: { "NT SERVICE\\Acme": "modify" },
 * });
 */
export async function setAccess(
  session: Session,
  pathOrKey: string,
  options: AccessOptions,
): Promise<void> {
  checkSession("setAccess", session);
  const place = `The access to ${pathOrKey}`;
  check(place, options);
  const { inherit, create = /[\\/]$/.test(pathOrKey), ifUntrusted = "warn" } = options;
  const target = targetOf(session, pathOrKey, options.view);
  const grants = Object.entries(options.grant ?? {}).map(([account, rights]) => ({
    sid: sidOf(session, account, `${place}: an account in grant`),
    rights: rights!,
  }));
  const asked = options.owner && sidOf(session, options.owner, `${place}: owner`);
  const own = ownSid(session);
  if (asked && asked !== own) requireElevation(session, "change the owner of", target);

  const call = { name: "setAccess", subject: target, lock: `setAccess ${target.toUpperCase()}` };
  await session.operation(call, async () => {
    const [now, isNew] = await find(session, target, create);
    const masks = grants.map(({ sid, rights }) => ({
      sid,
      mask: typeof rights === "number" ? rights : masksOf(now.kind)[rights],
    }));
    const writers = masks.filter(({ mask }) => mayChange(now.kind, mask)).map(({ sid }) => sid);
    const trusted = [Known.SYSTEM, Known.ADMINISTRATORS, Known.TRUSTED_INSTALLER, own, asked];
    const isUntrusted = !!now.owner && ![...trusted, ...writers].includes(now.owner);
    const report = (fault: string): void => {
      const text = `${target} ${fault}, so what it holds may be anyone's.`;
      const remedy = "Move it away, or if you trust it make the administrators its owner";
      if (ifUntrusted === "fail") throw new InputError(`${text} ${remedy}, and try again.`);
      session.warn(text);
    };
    if (isUntrusted) report(`exists already and belongs to ${shown(now.owner)}`);

    const takes = inherit === false && session.elevated;
    const sid = asked ?? (!takes ? undefined : isUntrusted ? Known.ADMINISTRATORS : now.owner);
    if (sid) await owner.set(session, target, { sid, isAsked: sid !== now.owner || undefined });
    if (inherit === false) {
      await lockUp(session, target, now, now.inherit || isUntrusted || isOpen(now, writers));
      if (isNew && now.kind === "folder" && (await session.files.list(target)).length > 0)
        report("was filled before it could be locked");
    } else if (inherit) {
      const state = now.inherit ? await lock.get(session, target) : { inherit, isAsked: true };
      await lock.set(session, target, state!);
    }
    for (const { sid, mask } of masks)
      await grant.set(session, grantId(target, sid, mask), { isAsked: true });
  });
}
