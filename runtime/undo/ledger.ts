/** What one call of an action's code changes: its entries in the journal, and its claims. */
import type { InstallEvent } from "../define/events.js";
import { leftContainer, type Change, type Writer } from "./change.js";
import type { Claim, OperationCall } from "./claim.js";
import { addClaim, mergeDown } from "./claiming.js";
import { definitions } from "./definitions.js";
import { frame, inFrame, type Block, type Locks } from "./flow.js";
import type { InstallRecord } from "./record.js";
import { release } from "./release.js";
import { retiredByDefault } from "./retire.js";
import { CARRIED_REVERTERS, partsOf, type Edit, type PlacedEdit } from "./reverter.js";
import { keyOf, type Target } from "./target.js";
import type { Transaction } from "./transaction.js";
import type { Undoing } from "./undoing.js";

export interface Author {
  name: string;
  event: InstallEvent;
  permanent: boolean;
  /** The code is the action's commit code, whose claims come and go apart from the others. */
  commit: boolean;
  retire?: "all" | "none";
  /** The keys of its inputs that have a value, and of those that have none. */
  given: readonly string[];
  empty: readonly string[];
  holdsSecret(text: string): boolean;
  keepCode(): string | undefined;
}

export class Ledger {
  readonly #claims: Claim[] = [];
  readonly #calls: { call: OperationCall; adds: boolean }[] = [];
  readonly #looked = new Set<string>();
  readonly #blocks = new Set<Block>();
  #knowsEvent = false;
  #hasJustReadEvent = false;
  #sawState = false;

  constructor(
    private readonly context: Undoing,
    private readonly transaction: Transaction,
    private readonly record: InstallRecord,
    private readonly author: Author,
  ) {}

  /** With `isOwn`, the resource that is written is one that every version of ours defines. */
  writer(edit?: Edit, isOwn = !edit || CARRIED_REVERTERS.has(edit.reverter)): Writer {
    const { writer } = this.transaction;
    const edits = edit && partsOf(edit, definitions());
    const keepCode = isOwn ? undefined : this.author.keepCode;
    return {
      ...writer,
      edits,
      keepCode,
      keepsDates: true,
      journal: {
        push: (entry) => {
          this.#touch(entry.op === "resource");
          writer.journal.push(entry);
        },
        pop: () => writer.journal.pop(),
      },
      observer: (change) => this.#note(change, edits, keepCode),
    };
  }

  readEvent(): void {
    this.#knowsEvent = this.#hasJustReadEvent = true;
  }

  /** Notes that the action's own code read a state that an earlier run saved. */
  readState(): void {
    this.#sawState ||= !frame().call;
  }

  /** Notes that the action's own code asked about a target. */
  look(target: Target): void {
    const { call, inResource } = frame();
    if (!call && !inResource) this.#looked.add(keyOf(target));
  }

  /** Runs a ready operation, whose claims then carry its name. An inner one is part of the outer. */
  operation<Result>(operation: string, subject: string, adds: boolean, work: () => Result): Result {
    const { call: outer, inResource } = frame();
    if (inResource) return work();
    if (outer) return adds ? inFrame({ call: { ...outer, adds } }, work) : work();
    const when = this.#knowsEvent ? this.author.event : undefined;
    const given = this.author.given.length > 0 ? this.author.given : undefined;
    const next = this.#hasJustReadEvent || undefined;
    const call = { operation, subject, when, next, given };
    this.#hasJustReadEvent = false;
    this.#calls.push({ call, adds });
    return inFrame({ call }, work);
  }

  /** If `work` throws, undoes what it changed and nothing that other strands did meanwhile. */
  async atomically<Result>(
    work: () => Promise<Result>,
    {
      locks,
      signal,
      withSession,
    }: { locks: Locks; signal: AbortSignal } & Pick<Undoing, "withSession">,
  ): Promise<Result> {
    const block: Block = { isTangled: false, claims: [], locks: new Set() };
    this.#blocks.add(block);
    try {
      return await inFrame({ blocks: [...frame().blocks, block] }, work);
    } catch (error) {
      await locks.holdingAll(block.locks, async () => {
        if (!signal.aborted) await this.#takeBack(block, withSession);
      });
      throw error;
    } finally {
      this.#blocks.delete(block);
    }
  }

  /** Once the code has succeeded: settles its claims, and undoes the older ones that it retires. */
  async finish(mayRetire: boolean): Promise<void> {
    const { record, author } = this;
    const made = new Set(this.#claims.filter((claim) => claim.holder !== undefined));
    const older = record
      .claims()
      .filter((claim) => claim.holder === author.name && !made.has(claim))
      .filter((claim) => !claim.permanent && !!claim.commit === author.commit);
    const earlier = older.flatMap((claim) => claim.call ?? []);
    const renewed = new Set<Claim>();
    for (const claim of [...made].filter((each) => record.has(each))) {
      if (author.commit) claim.commit = true;
      if (author.permanent) makePermanent(record, claim);
      if (record.has(claim)) renewed.add(mergeDown(record, claim, author.event === "repair"));
    }
    if (!mayRetire) return;
    const unrenewed = older.filter((claim) => record.has(claim) && !renewed.has(claim));
    const sawOwnWork = this.#sawState || older.some((claim) => this.#looked.has(keyOf(claim)));
    const retired = this.#retired(unrenewed, earlier, sawOwnWork);
    if (retired.length === 0) return;
    this.#report(retired);
    for (const claim of retired) record.giveUp(claim);
    await release(this.context, record);
  }

  #report(retired: readonly Claim[]): void {
    const repeated = new Set(this.#calls.map(({ call }) => call.subject));
    // An older claim is also retired where a new one of the same call has taken its place.
    const claimed = new Set(this.#claims.map(keyOf));
    const subjects = retired.flatMap((claim) => {
      const subject = claim.call?.subject;
      return subject === undefined || (repeated.has(subject) && claimed.has(keyOf(claim)))
        ? []
        : subject;
    });
    for (const subject of new Set(subjects)) {
      const what = repeated.has(subject) ? `a change to ${subject}` : subject;
      this.context.log(`undoing ${what}, which ${this.author.name} no longer asks for.`);
    }
  }

  #retired(unrenewed: Claim[], earlier: OperationCall[], sawOwnWork: boolean): Claim[] {
    const { retire, permanent, event, empty } = this.author;
    if (retire === "none" || permanent) return [];
    if (retire === "all") return unrenewed;
    const lookedAt = (claim: Claim): boolean =>
      this.#looked.has(keyOf(claim)) && claim.after !== "folder";
    return retiredByDefault(unrenewed, earlier, {
      event,
      knowsEvent: this.#knowsEvent,
      empty,
      sawOwnWork,
      calls: this.#calls,
      lookedAt,
    });
  }

  #touch(isResource = false): void {
    const { blocks } = frame();
    for (const block of this.#blocks) {
      const isInside = blocks.includes(block);
      if (isInside) block.mark ??= this.transaction.length;
      if (isInside ? isResource : block.mark !== undefined) block.isTangled = true;
    }
  }

  #note(change: Change, edits?: PlacedEdit[], keepCode?: Writer["keepCode"]): void {
    const { blocks, call, inResource } = frame();
    // The resource's own claim stands for what its code writes, but not for the folders it needs.
    if (inResource && !leftContainer(change)) return;
    this.#touch();
    if (!call) this.#hasJustReadEvent = false;
    const { name: holder, holdsSecret } = this.author;
    const claim = addClaim(this.context, this.record, change, { holder, edits, holdsSecret });
    if (!claim) return;
    Object.assign(claim, { call, code: keepCode?.() });
    this.#claims.push(claim);
    for (const block of blocks) block.claims.push(claim);
  }

  async #takeBack(block: Block, withSession: Undoing["withSession"]): Promise<void> {
    const { record } = this;
    const claims = block.claims.filter((claim) => record.has(claim));
    this.#blocks.delete(block);
    if (block.mark === undefined) return;
    if (!block.isTangled) {
      this.transaction.popTo(block.mark);
      for (const claim of claims) record.forget(claim);
      return;
    }
    for (const claim of claims) record.giveUp(claim);
    const writer = { ...this.writer(), observer: undefined };
    await release({ ...this.context, writer, withSession }, record, claims);
  }
}

/** It is never undone, so it needs no original, and no place in the record unless it covers a claim. */
export function makePermanent(record: InstallRecord, claim: Claim): void {
  const edits = claim.edits?.map((edit) => ({ ...edit, data: undefined }));
  const never = { before: undefined, content: undefined, code: undefined, call: undefined };
  Object.assign(claim, { ...never, edits, permanent: true });
  record.dirty = true;
  if (record.historyOf(claim).every((other) => other.permanent)) record.forget(claim);
}
