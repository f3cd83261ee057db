import { defineReverter, InputError, type KeyOptions, type Session } from "../../runtime/index.js";
import { checkSession, warnOfUnknownOptions } from "../options/call.js";

export interface RegistryListOptions extends KeyOptions {
  /** Default: `"last"`. */
  position?: "first" | "last";
}

/** Installed machines store these, so fields can only be added. */
interface ListEdit {
  entry: string;
  /** For an entry that was removed: the entries that stood before it. */
  before?: string[];
  /** The list was right already. */
  found?: boolean;
}

const isSame = (a: string, b: string): boolean => a.toUpperCase() === b.toUpperCase();

function takeBack(entries: string[], { entry, before }: ListEdit): string[] {
  const own = entries.findLastIndex((other) => isSame(other, entry));
  if (!before) return entries.filter((_, index) => index !== own);
  const anchor = entries.findLastIndex((other) => before.some((old) => isSame(old, other)));
  return own < 0 ? entries.toSpliced(anchor + 1, 0, entry) : entries;
}

const listEdit = defineReverter<ListEdit>(
  "msi-actions.list",
  (content, edits) => {
    const old = content.toString("utf16le").split("\0").filter(Boolean);
    const entries = edits.reduceRight(takeBack, old);
    if (entries.length === old.length && entries.every((entry, at) => entry === old[at]))
      return content;
    return Buffer.from([...entries, "\0"].join("\0"), "utf16le");
  },
  (edit) => [{ place: [edit.entry.toUpperCase()], data: edit.found ? undefined : edit }],
);

interface Change {
  operation: string;
  key: string;
  name: string;
  entry: string;
  view: KeyOptions["view"];
}

/** `change` gives the new list and its edit. It gets undefined where there is no value. */
async function editList(
  session: Session,
  { operation, key, name, entry, view }: Change,
  change: (old: readonly string[] | undefined) => [readonly string[], ListEdit] | undefined,
): Promise<void> {
  const place = `${key}\\${name}`;
  if (typeof entry !== "string" || !/^[^\0]+$/.test(entry)) {
    throw new InputError(
      `${place}: ${JSON.stringify(entry)} cannot be an entry. Give a string that is not empty and has no NUL.`,
    );
  }
  // A key has several spellings, so all lists of one name take turns.
  const lock = `list ${String(name).toUpperCase()}`;
  const subject = `${place}${view === 32 ? " (32-bit)" : ""}=${entry}`;
  await session.operation({ name: operation, subject, lock }, async () => {
    const old = await session.registry.getValue(key, name, { view });
    if (old && old.type !== "REG_MULTI_SZ")
      throw new InputError(`${place} is ${old.type}, not a REG_MULTI_SZ list. Use registry.set.`);
    const entries = old?.data as readonly string[] | undefined;
    if (entries?.includes("")) {
      throw new InputError(
        `${place} has an empty entry, at which most programs stop reading. Mend it, or use registry.set.`,
      );
    }
    const [list, edit] = change(entries) ?? [];
    if (list) await session.registry.set(key, name, list, { view, edit: listEdit(edit!) });
  });
}

/**
 * Adds an entry to a REG_MULTI_SZ value, unless it is there in any letter case. Uninstall takes out
 * only this entry, and leaves what others have added.
 *
 * @example
 * await addToRegistryList(session, mouseClass, "UpperFilters", "acmefilter", { position: "first" });
 */
export async function addToRegistryList(
  session: Session,
  key: string,
  name: string,
  entry: string,
  options: RegistryListOptions = {},
): Promise<void> {
  checkSession("addToRegistryList", session);
  warnOfUnknownOptions("addToRegistryList", session, options, ["view", "position"]);
  const { view, position = "last" } = options;
  if (position !== "first" && position !== "last") {
    throw new InputError(
      `${key}\\${name}: ${String(position)} is no position. Use "first" or "last".`,
    );
  }
  await editList(
    session,
    { operation: "addToRegistryList", key, name, entry, view },
    (old = []) => {
      if (old.some((other) => isSame(other, entry))) return [old, { entry, found: true }];
      return [position === "first" ? [entry, ...old] : [...old, entry], { entry }];
    },
  );
}

/**
 * Takes an entry out of a REG_MULTI_SZ value. Nothing there is no error. Uninstall puts it back.
 *
 * @example
 * await removeFromRegistryList(session, serviceKey, "DependOnService", "LanmanServer");
 */
export async function removeFromRegistryList(
  session: Session,
  key: string,
  name: string,
  entry: string,
  options: KeyOptions = {},
): Promise<void> {
  checkSession("removeFromRegistryList", session);
  warnOfUnknownOptions("removeFromRegistryList", session, options, ["view"]);
  const { view } = options;
  await editList(
    session,
    { operation: "removeFromRegistryList", key, name, entry, view },
    (old) => {
      if (!old) return undefined;
      const index = old.findIndex((other) => isSame(other, entry));
      if (index < 0) return [old, { entry, found: true }];
      const rest = old.filter((other) => !isSame(other, entry));
      return [rest, { entry: old[index]!, before: old.slice(0, index) }];
    },
  );
}
