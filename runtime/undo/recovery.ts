/**
 * Undoes a run that was killed. Unlike a rollback it comes late, so each change is undone only if
 * nobody has built on it since.
 */
import { isRemoval } from "../define/events.js";
import { foldCase } from "../machine/windows-path.js";
import { digestOf, pathFingerprint, valueFingerprint, type Fingerprint } from "./change.js";
import { madeEdits, wants, type Claim } from "./claim.js";
import { readContent, writeContent } from "./content.js";
import {
  targetOf,
  type ChangeEntry,
  type Intent,
  type LeftEntry,
  type MachineEntry,
  type ResourceEntry,
} from "./entries.js";
import { isAsInstalled } from "./file-dates.js";
import type { InstallRecord } from "./record.js";
import { readResource, stateFingerprint } from "./resource-changes.js";
import { revertEdits } from "./reverter.js";
import { STORE_PREFIX } from "./store.js";
import { keyOf, loadValue, subjectOf, type Target } from "./target.js";
import type { Transaction } from "./transaction.js";
import { deleteIfThere, moveBack } from "./undo-entry.js";
import { reachFor, revertersFor, type Undoing } from "./undoing.js";

/** A minute, as a FILETIME: the last file is written after the last entry. */
const SLACK = 600_000_000n;
const CHANGED = "was changed after the run that did not finish, and stays as it is";

/**
 * Where to undo a transaction to that no launch ended. Whether the product is installed now tells
 * how an install or a removal came out: if it got its way, only what it left out of the record is
 * undone. A repair or a modify that never committed was rolled back by Windows Installer.
 */
export function recoveryPoint(stale: Transaction, isInstalled: boolean): number {
  const event = stale.header?.event ?? "install";
  const isMaintenance = event === "repair" || event === "modify";
  if (isMaintenance || isRemoval(event) === isInstalled) return 0;
  const sections = stale.sections();
  return sections[sections.findLastIndex((section) => section.finished) + 1]?.start ?? stale.length;
}

const entriesOf = (bytes: Uint8Array): string[] =>
  Buffer.from(bytes).toString("utf16le").replace(/\0.*/s, "").split(";").filter(Boolean);

export class Recovery {
  /** Whether a target is still ours, for entries that do not say what they left. */
  readonly #verdicts = new Map<string, boolean>();
  readonly #context: Undoing;
  readonly #isFormat1: boolean;
  readonly #since: number;
  readonly #finished: number;
  readonly #last: number;
  readonly #record?: InstallRecord;
  readonly #killedAt: bigint;
  /** The record as it was when the entry in hand was written. */
  #earlier?: InstallRecord;

  constructor(
    private readonly stale: Transaction,
    context: Undoing,
  ) {
    const { store, header, entries } = stale;
    this.#context = { ...context, store, writer: stale.unjournaled };
    this.#isFormat1 = header?.format === 1;
    this.#since = header?.at ?? 0;
    this.#finished = entries.findLastIndex(({ op }) => op === "end");
    this.#last = entries.length - 1;
    this.#killedAt = BigInt(
      store.machine.files.describe(`${store.pending}\\journal`).modified ?? 0,
    );
    try {
      if (this.#isFormat1) this.#record = store.loadRecord();
    } catch {
      // The record is only a witness here.
    }
  }

  readonly judge = async (entry: ChangeEntry, index: number): Promise<boolean> => {
    const { machine } = this.#context.writer;
    const target = targetOf(entry);
    const stores = foldCase(`${machine.storeRoot}\\${STORE_PREFIX}`);
    if (target.kind === "path" && foldCase(target.path).startsWith(stores)) {
      this.#earlier = undefined;
      return true;
    }
    const later = this.#context.peers.on(target).held.filter(({ at }) => at > this.#since);
    if ("resource" in entry) return this.#isResourceOurs(entry, later, index);
    if (entry.op === "moved") return this.#moveBack(entry);
    if (entry.op === "deleted" || (entry.op === "key" && entry.before)) return true;
    if (entry.op === "key") {
      const { registry } = machine;
      if (!registry.exists(entry.key) || later.length > 0) return false;
      return registry.subkeys(entry.key).length + registry.valueNames(entry.key).length === 0;
    }
    if (entry.op === "made" && !entry.temp) {
      const kind = machine.files.stat(entry.path)?.kind;
      if (kind !== "folder") return kind === "link";
      return later.length === 0 && machine.files.list(entry.path).length === 0;
    }
    const wasStaged = "temp" in entry && machine.files.stat(entry.temp!) !== undefined;
    if (wasStaged) deleteIfThere(machine, entry.temp!);
    if (entry.op === "replaced" && index === this.#last && !machine.files.stat(entry.path)) {
      // A rollback that was killed too may have deleted the file to make room for its original.
      return wasStaged || this.#isFormat1 || this.#leave(target, this.stale.rescue(entry));
    }
    return this.#isContentOurs(entry, target, later, index);
  };

  async #isResourceOurs(
    entry: ResourceEntry | LeftEntry,
    later: readonly Claim[],
    index: number,
  ): Promise<boolean> {
    const target = targetOf(entry);
    const key = keyOf(target);
    if (entry.op === "resource" && this.#verdicts.has(key)) return this.#verdicts.get(key)!;
    const reach = await reachFor(this.#context, entry, [entry.before?.version]);
    const isComparable = entry.op === "left" && entry.version === reach.code.version;
    const after = isComparable ? entry.after : this.#witness(target, index).at(-1)?.after;
    const state = await readResource(reach);
    const now = stateFingerprint(reach.code, state);
    if (this.#isRolledBack(entry, target, stateFingerprint(reach.code, entry.before?.state), now)) {
      this.#verdicts.set(key, false);
      return false;
    }
    const isOurs = later.length === 0 && (after === undefined || after === now);
    this.#verdicts.set(key, isOurs);
    const isInDoubt = isOurs && after === undefined && !this.#isFormat1 && !reach.code.container;
    if (
      isInDoubt &&
      state !== undefined &&
      now !== stateFingerprint(reach.code, entry.before?.state)
    ) {
      const found = { ...entry, before: { version: reach.code.version, state } };
      this.#context.warn(
        `${subjectOf(target)} was being written when that run ended, and is put back.` +
          this.stale.rescue(found, "What it held"),
      );
    }
    return isOurs || (now !== null && !reach.code.container && this.#leave(target));
  }

  /** Whatever stands in the old place is newer, and stays. */
  #moveBack(entry: MachineEntry & { op: "moved" }): boolean {
    const { machine } = this.#context.writer;
    const [kept, now] = [entry.to, entry.path].map((path) => pathFingerprint(machine, path));
    if (kept === now && machine.files.stat(entry.to)?.kind === "file") return false;
    if (!moveBack(machine, entry.to, entry.path, "keep"))
      this.#context.warn(`${entry.path} ${CHANGED}.${this.stale.rescue(entry)}`);
    return false;
  }

  async #isContentOurs(
    entry: MachineEntry & { op: "made" | "replaced" | "value" },
    target: Target,
    later: readonly Claim[],
    index: number,
  ): Promise<boolean> {
    const { machine } = this.#context.writer;
    const isValue = entry.op === "value";
    const now = isValue
      ? valueFingerprint(machine.registry.get(entry.key, entry.name))
      : pathFingerprint(machine, entry.path);
    const was = isValue
      ? valueFingerprint(entry.before ? loadValue(entry.before) : undefined)
      : entry.op === "replaced"
        ? digestOf(machine.files.read(entry.copy))
        : null;
    if (now === was) return false;
    if (this.#isFormat1) return this.#isOursByWitness(entry, target, now, index);
    if (this.#isRolledBack(entry, target, was, now)) return false;
    if (now === entry.after && later.length === 0) return true;
    if (now === null) return false;
    // The later product takes our half-done work for the original, so the true one must be kept.
    if (later.length > 0 && !entry.edits && index > this.#finished)
      return this.#leave(target, this.stale.rescue(entry));
    return this.#takeOut(target, entry, later);
  }

  /**
   * Whether the entry was made over what the package's tables had just done, and the target is as
   * the record had it: Windows Installer's own rollback has then put back more than the entry would.
   */
  #isRolledBack(entry: ChangeEntry, target: Target, was: Fingerprint, now: Fingerprint): boolean {
    try {
      this.#earlier ??= this.stale.store.loadRecord();
    } catch {
      return false;
    }
    const history = this.#earlier.historyOf(target);
    const top = history.at(-1);
    if (top?.holder === undefined || top.after !== now) return false;
    if (this.#context.peers.on(target).held.some(({ at }) => at > top.at)) return false;
    if (was === null || history.some((claim) => claim.was === was)) return true;
    return entry.op === "replaced" && isAsInstalled(entry.like);
  }

  /** The record that a run of format 1 saved says what its finished sections left. */
  #witness(target: Target, index: number): readonly Claim[] {
    return index < this.#finished ? (this.#record?.historyOf(target) ?? []) : [];
  }

  /** Where the record says nothing, there is only circumstance. */
  async #isOursByWitness(
    entry: MachineEntry & { op: "made" | "replaced" | "value" },
    target: Target,
    now: Fingerprint,
    index: number,
  ): Promise<boolean> {
    const key = keyOf(target);
    if (this.#verdicts.has(key)) return this.#verdicts.get(key)!;
    const history = this.#witness(target, index);
    const { machine } = this.#context.writer;
    let isOurs = true;
    if (history.length > 0) isOurs = history.at(-1)!.after === now;
    else if (entry.op !== "value" && now !== null)
      isOurs = BigInt(machine.files.describe(entry.path).modified ?? 0) <= this.#killedAt + SLACK;
    else if (entry.op === "value" && entry.before && /path$/i.test(entry.name)) {
      const old = entriesOf(loadValue(entry.before).bytes);
      const present = entriesOf(
        readContent(this.#context.writer, target)?.bytes ?? Buffer.alloc(0),
      );
      const added = present.filter((one) => !old.includes(one));
      isOurs = added.length + old.filter((one) => !present.includes(one)).length <= 1;
    }
    this.#verdicts.set(key, isOurs);
    // Only at a first install are all of the record's edits this run's.
    const edits = this.stale.header?.event === "install" ? history.flatMap(madeEdits) : [];
    return isOurs || this.#takeOut(target, { edits: edits.length > 0 ? edits : undefined }, []);
  }

  async #takeOut(target: Target, intent: Intent, later: readonly Claim[]): Promise<false> {
    const { edits } = intent;
    const content = readContent(this.#context.writer, target);
    if (!edits || !content) return this.#leave(target);
    const own = edits.filter((edit) => !later.some((claim) => wants(claim, edit)));
    const known = await revertersFor(this.#context, own, [intent]);
    const warn = (text: string): void => this.#context.warn(`${subjectOf(target)}: ${text}.`);
    const bytes = revertEdits(content.bytes, own, known, warn);
    writeContent(this.#context.writer, target, { ...content, bytes });
    return false;
  }

  #leave(target: Target, kept = ""): false {
    this.#context.warn(`${subjectOf(target)} ${CHANGED}.${kept}`);
    return false;
  }
}
