/** Wine's machine and the fake one, read into one form. */
import fs from "node:fs";
import { dirname, join, relative } from "node:path";
import type { FakeComputer } from "../../runtime/machine/fake/index.js";
import type { KeyNode } from "../../runtime/machine/fake/registry.js";
import { reach } from "../../runtime/machine/fake/seed.js";
import { PROFILE_LIST } from "../../runtime/machine/well-known.js";
import { foldCase } from "../../runtime/machine/windows-path.js";
import { snapshotRegistry } from "./registry.js";
import { localPath } from "./windows.js";

export interface Thing {
  kind: "folder" | "file" | "link" | "key" | "value";
  path: string;
  name?: string;
  /** A value's REG_ number. */
  type?: number;
  /** A file's or a value's bytes, or a link's target on C:. */
  bytes?: Buffer;
}
export type State = Map<string, Thing>;

const RegType = { text: 1, binary: 3, dword: 4 };
const KEYS = ["HKLM\\Software", "HKCU\\Software"];
/** Windows' own folder, temporary files and our journals. */
const UNWATCHED = /^C:\\Windows$|\\Temp$|\\msi-actions-/i;

const stateOf = (things: Thing[]): State =>
  new Map(things.map((t) => [foldCase(`${t.kind} ${t.path} ${t.name ?? ""}`.trim()), t]));

function* filesIn(drive: string, folder = drive): Iterable<Thing> {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const real = join(folder, entry.name);
    const path = `C:\\${relative(drive, real).replaceAll("/", "\\")}`;
    if (UNWATCHED.test(path)) continue;
    if (entry.isSymbolicLink()) {
      yield { kind: "link", path, bytes: Buffer.from(relative(drive, fs.readlinkSync(real))) };
    } else if (entry.isDirectory()) {
      yield { kind: "folder", path };
      yield* filesIn(drive, real);
    } else {
      yield { kind: "file", path, bytes: fs.readFileSync(real) };
    }
  }
}

export const textValue = (text: string) => ({
  type: RegType.text,
  bytes: Buffer.from(`${text}\0`, "utf16le"),
});

/** From the spelling of a .reg file. */
function rawValue(data: string) {
  if (data.startsWith('"')) return textValue(data.slice(1, -1).replace(/\\(.)/gs, "$1"));
  const [kind = "", digits = ""] = data.split(":");
  const bytes = Buffer.from(digits.replaceAll(",", ""), "hex");
  if (kind === "dword") return { type: RegType.dword, bytes: bytes.reverse() };
  return { type: kind === "hex" ? RegType.binary : parseInt(kind.slice(4), 16), bytes };
}

/** The registry takes seconds to read, so one that is known to be `unchanged` is not read again. */
export function wineState(machineKeys: readonly string[], unchanged?: State): State {
  const things = [...filesIn(localPath("C:\\"))];
  const isRegistry = ({ kind }: Thing) => kind === "key" || kind === "value";
  if (unchanged) return stateOf(things.concat([...unchanged.values()].filter(isRegistry)));
  for (const root of [...machineKeys, PROFILE_LIST, "HKCU\\Software"]) {
    for (const [key, values] of Object.entries(snapshotRegistry(root) ?? {})) {
      const path = key ? `${root}\\${key}` : root;
      things.push({ kind: "key", path });
      for (const [name, data] of Object.entries(values))
        things.push({ kind: "value", path, name, ...rawValue(data) });
    }
  }
  return stateOf(things);
}

/** Wine's one user is the fake machine's installing user. */
const keyOn = ({ registry, user }: FakeComputer, path: string): KeyNode =>
  reach(registry, path.replace(/^HKCU/, `HKU\\${user.sid}`).replace(WINE_SID, user.sid));
const WINE_SID = "S-1-5-21-0-0-0-1000";

function* keysIn(node: KeyNode, path: string): Iterable<Thing> {
  yield { kind: "key", path };
  for (const { name, type, bytes } of node.values.values())
    yield { kind: "value", path, name, type, bytes: Buffer.from(bytes) };
  for (const key of node.keys.values()) yield* keysIn(key, `${path}\\${key.name}`);
}

export const fakeState = (computer: FakeComputer): State =>
  stateOf([
    ...filesIn(computer.disk.sandbox.locate("C:\\")),
    ...KEYS.flatMap((path) => [...keysIn(keyOn(computer, path), path)]),
  ]);

const contentOf = (thing?: Thing) => thing && `${thing.type}:${thing.bytes?.toString("latin1")}`;

/** By id, what each thing that differs has become. */
export const changesOf = (before: State, after: State): [string, Thing | undefined][] =>
  [...new Set([...before.keys(), ...after.keys()])]
    .filter((id) => contentOf(before.get(id)) !== contentOf(after.get(id)))
    .sort()
    .map((id) => [id, after.get(id)]);

/** Makes on the fake machine the changes that a test made on Wine's. */
export function seed(computer: FakeComputer, before: State, after: State): void {
  const { sandbox } = computer.disk;
  for (const [id, now] of changesOf(before, after)) {
    const { kind, path, name = "", type, bytes } = now ?? before.get(id)!;
    if (kind === "value") {
      const { values } = keyOn(computer, path);
      if (now) values.set(foldCase(name), { name, type: type!, bytes: bytes! });
      else values.delete(foldCase(name));
    } else if (kind === "key") {
      const cut = path.lastIndexOf("\\");
      if (now) keyOn(computer, path);
      else keyOn(computer, path.slice(0, cut)).keys.delete(foldCase(path.slice(cut + 1)));
    } else {
      const real = sandbox.locate(path);
      if (!now || kind !== "folder") fs.rmSync(real, { recursive: true, force: true });
      if (!now) continue;
      fs.mkdirSync(kind === "folder" ? real : dirname(real), { recursive: true });
      if (kind === "file") fs.writeFileSync(real, bytes!);
      if (kind === "link")
        fs.symlinkSync(sandbox.locate(`C:\\${bytes}`.replaceAll("/", "\\")), real);
    }
  }
}
