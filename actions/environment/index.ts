import { defineReverter, InputError, type Session } from "../../runtime/index.js";
import { checkSession, warnOfUnknownOptions } from "../options/call.js";
import { canonical, environmentKey, type EnvironmentOptions } from "./variables.js";

const VALUE_LIMIT = 32_767;
/** A quoted entry may hold a semicolon. */
const entriesOf = (text: string): string[] => text.split(/;(?=(?:[^"]*"[^"]*")*[^"]*$)/);

export interface PathOptions extends EnvironmentOptions {
  /** Default: `"last"`. */
  position?: "first" | "last";
  /** Another list of folders, such as `PSModulePath`. Default: `"Path"`. */
  variable?: string;
}

const plain = (entry: string): string => entry.trim().replace(/\\$/, "").toUpperCase();

/** Format 1 stored null for an entry that was there already. */
const addedEntry = defineReverter<string | null>(
  "msi-actions.path",
  (content, added) => {
    const entries = entriesOf(content.toString("utf16le").split("\0", 1)[0]!);
    for (const ours of new Set(added)) {
      const index =
        ours === null ? -1 : entries.findLastIndex((entry) => plain(entry) === plain(ours));
      if (index >= 0) entries.splice(index, 1);
    }
    return Buffer.from(`${entries.join(";")}\0`, "utf16le");
  },
  (entry) => (entry === null ? [] : [{ place: [plain(entry)], data: entry }]),
);

const nameOf = (key: string, variable: string): string =>
  `${key.startsWith("HKLM") ? "machine" : "user"} ${variable}`;
const lockOf = (variable: string): string => `%${variable.toUpperCase()}%`;

function checkLength(name: string, text: string): string {
  if (text.length < VALUE_LIMIT) return text;
  throw new InputError(
    `${name} would have ${text.length} characters, and Windows takes ${VALUE_LIMIT}. Shorten it.`,
  );
}

/**
 * Adds a folder to PATH, unless it is there in any spelling. The rest keeps its text and its type,
 * and uninstall takes out only this entry.
 *
 * @example
 * await addToPath(session, join(session.data.dir, "bin"));
 */
export async function addToPath(
  session: Session,
  folder: string,
  options: PathOptions = {},
): Promise<void> {
  checkSession("addToPath", session);
  warnOfUnknownOptions("addToPath", session, options, ["scope", "position", "variable"]);
  const { variable = "Path", position = "last" } = options;
  if (!/^(?:[A-Za-z]:[\\/]|[\\/]|%[^%]+%)[^;"\r\n]*$/.test(folder)) {
    throw new InputError(
      `${JSON.stringify(folder)} cannot go in ${variable}. Give one full path, with no ; or quote.`,
    );
  }
  const entry = folder
    .replace(/(?<=[^:\\/])[\\/]+$/, "")
    .replace(/^[A-Za-z]:.*/, (path) => path.replaceAll("/", "\\"));
  const key = environmentKey(session, options);
  const call = {
    name: "addToPath",
    subject: `${nameOf(key, variable)}=${entry}`,
    lock: lockOf(variable),
  };
  await session.operation(call, () => addEntry(session, { key, variable, entry, position }));
}

async function addEntry(
  session: Session,
  { key, variable, entry, position }: Record<"key" | "variable" | "entry" | "position", string>,
): Promise<void> {
  const { type = "REG_EXPAND_SZ", data: old = "" } =
    (await session.registry.getValue(key, variable)) ?? {};
  if (typeof old !== "string")
    throw new InputError(`${key}\\${variable} is ${type}, not text. Correct its type.`);

  const [wanted, ...present] = await Promise.all(
    [entry, ...entriesOf(old)].map((one) => canonical(session, one, key)),
  );
  const found = entriesOf(old)[present.indexOf(wanted!)];
  const isThere = found !== undefined;
  if (!isThere && type === "REG_SZ" && /%.+%/.test(entry)) {
    session.warn(
      `${variable} is REG_SZ, so Windows will not expand ${entry}. Give the folder itself.`,
    );
  }
  // A last semicolon stays last, so that taking the entry out gives the old text.
  const [, body = "", tail] = /^(.*?)(;?)$/s.exec(old)!;
  const added =
    old === "" ? entry : position === "first" ? `${entry};${old}` : `${body};${entry}${tail}`;
  const text = isThere ? old : checkLength(variable, added);
  await session.registry.set(key, variable, text, {
    type,
    edit: addedEntry(found ?? entry),
  });
}

/**
 * Sets an environment variable, or with `undefined` removes it. One that exists keeps its type.
 *
 * @example
 * await setEnvironmentVariable(session, "ACME_HOME", session.data.dir);
 */
export async function setEnvironmentVariable(
  session: Session,
  name: string,
  value: string | undefined,
  options: EnvironmentOptions = {},
): Promise<void> {
  checkSession("setEnvironmentVariable", session);
  warnOfUnknownOptions("setEnvironmentVariable", session, options, ["scope"]);
  if (!/^[^=]+$/.test(name) || /^path$/i.test(name)) {
    throw new InputError(
      `${JSON.stringify(name)} cannot be set. Give a name with no =; for PATH, use addToPath.`,
    );
  }
  if (value !== undefined && typeof value !== "string") {
    throw new InputError(
      `The value for ${name} is of type ${typeof value}. Give a string, or undefined to remove it.`,
    );
  }
  const key = environmentKey(session, options);
  const call = { name: "setEnvironmentVariable", subject: nameOf(key, name), lock: lockOf(name) };
  await session.operation(call, async () => {
    if (value === undefined) return session.registry.remove(key, name);
    const old = await session.registry.getValue(key, name);
    const expands = /%[^%]+%/.test(value);
    const type = typeof old?.data === "string" ? old.type : expands ? "REG_EXPAND_SZ" : "REG_SZ";
    await session.registry.set(key, name, checkLength(name, value), { type });
  });
}
