/**
 * Undoes the claims that were given up, latest first. What someone has changed since is theirs, and
 * what a later claim needs stays until that one goes.
 */
import { messageOf } from "../define/errors.js";
import { leftContainer, type Fingerprint } from "./change.js";
import { madeEdits, wants, type Claim } from "./claim.js";
import { readContent, writeContent } from "./content.js";
import { definitions, type Definitions } from "./definitions.js";
import { History } from "./history.js";
import { inspect, mergeBack, restoreOriginal, THEIRS } from "./originals.js";
import type { InstallRecord } from "./record.js";
import { revertEdits } from "./reverter.js";
import { leadsAsLeft } from "./shortcuts.js";
import { containersOf, keyOf, subjectOf } from "./target.js";
import { revertersFor, type Undoing } from "./undoing.js";

class Release {
  /** The claims whose turn has come and that could not be settled. Those below them must wait. */
  readonly #unsettled = new Set<Claim>();
  /** The targets to which someone else's content came back. That they differ is no news. */
  readonly #explained = new Set<string>();
  readonly #reverters = new Map<readonly Claim[], Definitions>();
  #inUse?: Set<string>;
  /** By container. */
  #removals?: Map<string, Set<Claim>>;

  constructor(
    private readonly context: Undoing,
    private readonly record: InstallRecord,
  ) {}

  /** Gives the claims that still wait for a container or a parent. */
  async run(claims: readonly Claim[]): Promise<Claim[]> {
    for (const claim of claims) await this.#prepare(claim);
    let waiting = claims.toReversed();
    const pass = async (isLastResort: boolean): Promise<boolean> => {
      const [all, count] = [waiting, waiting.length];
      waiting = [];
      for (const claim of all) if (!(await this.#try(claim, isLastResort))) waiting.push(claim);
      return waiting.length < count;
    };
    while ((await pass(false)) || (await pass(true)));
    return waiting;
  }

  async #prepare(claim: Claim): Promise<void> {
    const history = new History(this.context, this.record, claim);
    if (!claim.edits || this.#reverters.has(history.claims)) return;
    const edits = history.claims.flatMap((other) => other.edits ?? []);
    const known = await revertersFor(this.context, edits, history.claims);
    this.#reverters.set(history.claims, known);
    history.placeEdits(known);
    history.catchUp(known);
  }

  async #try(claim: Claim, isLastResort: boolean): Promise<boolean> {
    if (!this.record.has(claim)) return true;
    const history = new History(this.context, this.record, claim);
    if (history.isHeld(claim)) return true;
    const mustWait =
      this.record.isBuried(claim) ||
      history.above(claim).some((later) => this.#unsettled.has(later));
    this.#unsettled.add(claim);
    try {
      if (mustWait || !(await this.#undo(history, claim, isLastResort))) return false;
      this.#unsettled.delete(claim);
      if (claim.due) this.record.dirty = true;
      claim.due = claim.stuck = undefined;
    } catch (error) {
      claim.due = claim.stuck = this.record.dirty = true;
      // The copies of given-up claims below it are not undone yet either.
      for (const other of history.claims.slice(0, history.claims.indexOf(claim)))
        if (other.edits && !history.isHeld(other)) other.due = true;
      this.context.warn(
        `could not restore ${subjectOf(claim)}: ${messageOf(error)}${this.#whereKept(history, claim)}`,
      );
    }
    return true;
  }

  #whereKept(history: History, claim: Claim): string {
    const { store } = this.context;
    const oldest = history.claims.find((other) => !history.isHeld(other) && other.before) ?? claim;
    return oldest.kind === "path" && oldest.before && "blob" in oldest.before
      ? ` The original is kept as ${store.record}\\${oldest.before.blob}.`
      : ` It stays in ${store.recordFile}.`;
  }

  /** False if it has to wait for other claims. */
  async #undo(history: History, claim: Claim, isLastResort: boolean): Promise<boolean> {
    if (history.isUncertain && !leftContainer(claim))
      throw new Error("a product whose record cannot be read has a claim on it too.");
    if (leftContainer(claim) && this.#awaitsOriginal(claim)) return false;
    const later = history.heldAbove(claim);
    const isOnTop = later.length === 0 && history.top === claim;
    if (!isOnTop && !claim.edits) {
      if (claim.before === undefined) this.record.cut(claim);
      return true;
    }
    const { now, isAsLeft, isVolatile } = await inspect(this.context, history.top!);
    if (isVolatile) return this.#settleVolatile(history, now, isAsLeft);
    const isOurs = isOnTop && (isAsLeft || leadsAsLeft(this.context, this.record, claim));
    const bottom = isOurs ? this.#lastOriginal(history, claim) : undefined;
    if (bottom) return this.#restore(history, bottom, now, isLastResort);
    if (claim.edits) this.#takeOut(history, claim, later, isAsLeft);
    else if (claim.before === undefined) {
      if (claim.kind === "resource" && isAsLeft && !claim.follows)
        this.#explained.add(keyOf(claim));
      history.dropTop();
    } else this.#leave(history, claim, now);
    return true;
  }

  /** Settles together all the claims on top that are given up. */
  async #settleVolatile(history: History, now: Fingerprint, isAsLeft: boolean): Promise<boolean> {
    const { claims } = history;
    const given = claims.slice(claims.findLastIndex((claim) => history.isHeld(claim)) + 1);
    const first = given.find((claim) => claim.before !== undefined);
    if (first && isAsLeft) await restoreOriginal(this.context, this.record, first, now);
    for (const claim of given) this.record.forget(claim);
    return true;
  }

  /** The claim whose original can go over the target, if all from there up are given up. */
  #lastOriginal(history: History, top: Claim): Claim | undefined {
    let claim: Claim | undefined = top;
    while (claim && claim.before === undefined) {
      claim = claim.follows ? history.below(claim) : undefined;
      if (claim && (history.isHeld(claim) || this.record.isBuried(claim))) return undefined;
    }
    return claim;
  }

  async #restore(
    history: History,
    bottom: Claim,
    now: Fingerprint,
    isLastResort: boolean,
  ): Promise<boolean> {
    if (!(await restoreOriginal(this.context, this.record, bottom, now))) {
      // A container that we removed and made again is not empty: what it held before is merged in.
      const below = history.below(bottom);
      const givesWay = isLastResort && leftContainer(bottom) && below && !history.isHeld(below);
      if (!givesWay || this.#isInUse(bottom)) return false;
    }
    if (!bottom.follows) this.#explained.add(keyOf(bottom));
    for (const claim of [bottom, ...history.above(bottom)]) this.record.forget(claim);
    return true;
  }

  /** Whether something that was taken out of a container has yet to go back into it. */
  #awaitsOriginal(container: Claim): boolean {
    if (!this.#removals) {
      this.#removals = new Map();
      for (const claim of this.record.claims().filter((one) => one.before && one.after === null))
        for (const key of [...containersOf(claim)].map(keyOf))
          this.#removals.set(key, this.#removals.get(key)?.add(claim) ?? new Set([claim]));
    }
    return [...(this.#removals.get(keyOf(container)) ?? [])].some(
      (claim) => claim.at > container.at && this.record.has(claim),
    );
  }

  /** Whether an action still holds something inside. */
  #isInUse(container: Claim): boolean {
    this.#inUse ??= new Set(
      this.record
        .claims()
        .filter((claim) => claim.holder !== undefined && !this.record.isBuried(claim))
        .flatMap((claim) => [...containersOf(claim)].map(keyOf)),
    );
    return this.#inUse.has(keyOf(container));
  }

  #takeOut(history: History, claim: Claim, later: readonly Claim[], isAsLeft: boolean): void {
    const { writer, log, warn } = this.context;
    const edits = madeEdits(claim).filter((edit) => !later.some((other) => wants(other, edit)));
    const content = edits.length > 0 ? readContent(writer, claim) : undefined;
    const known = this.#reverters.get(history.claims) ?? definitions();
    if (content) {
      const say = this.#explained.has(keyOf(claim)) ? log : warn;
      const bytes = revertEdits(content.bytes, edits, known, (text) =>
        say(`${subjectOf(claim)}: ${text}.`),
      );
      writeContent(writer, claim, { ...content, bytes });
      history.noteTakenOut(
        claim,
        edits,
        isAsLeft ? { ...content, bytes } : history.without(edits, known),
      );
    } else if (edits.length > 0) {
      if (claim.before) log(`${subjectOf(claim)} is already gone.`);
      history.noteTakenOut(claim, edits, history.without(edits, known));
    }
    if (madeEdits(claim).length > 0) return;
    if (history.top !== claim || later.length > 0) {
      if (claim.before === undefined) this.record.cut(claim);
    } else if (isAsLeft || edits.length === 0) history.dropTop();
    else this.record.forget(claim);
  }

  /** The target is no longer as the claim left it. */
  #leave(history: History, claim: Claim, now: Fingerprint): void {
    const { log, warn } = this.context;
    if (now === "folder" && claim.kind === "path" && claim.before?.as === "moved") {
      mergeBack(this.context, this.record, claim.before.blob, claim.path);
    } else if (now === null) {
      if (claim.before) log(`${subjectOf(claim)} is already gone.`);
    } else if (now !== "folder" && now !== "key") {
      const isExplained = this.#explained.has(keyOf(claim));
      // The package's own tables reset a resource too, as when an upgrade makes a service anew.
      if (claim.kind !== "resource" || !(isExplained || now === claim.was))
        (isExplained ? log : warn)(`${subjectOf(claim)} ${THEIRS}.`);
      history.noteTheirs();
    }
    this.record.forget(claim);
  }
}

/** Forgets the copies that nothing of ours lies on. A container may yet be ours to remove. */
function forgetSpare(record: InstallRecord, claims: readonly Claim[]): void {
  const isOurs = (claim: Claim): boolean =>
    (claim.holder !== undefined && !claim.permanent) || !!claim.due;
  for (const claim of claims.filter((each) => record.has(each) && !isOurs(each))) {
    const history = record.historyOf(claim);
    const isNeeded = claim.permanent
      ? history.some((other) => !other.permanent)
      : history
          .slice(history.indexOf(claim))
          .some((other) => isOurs(other) || leftContainer(other));
    if (!isNeeded) record.forget(claim);
  }
}

/** Undoes all that can be undone now, or only these. It goes on past a failure. */
export async function release(
  context: Undoing,
  record: InstallRecord,
  only?: readonly Claim[],
): Promise<Claim[]> {
  const claims = only ?? record.claims().filter((claim) => claim.holder === undefined);
  const waiting = await new Release(context, record).run(claims);
  if (!only) forgetSpare(record, claims);
  return waiting;
}

/** Undoes what is left of a product. The record then holds only what could not be undone. */
export async function releaseLast(context: Undoing, record: InstallRecord): Promise<void> {
  const waiting = await release(context, record);
  const claims = record.claims();
  const isStuck = claims.some((claim) => claim.stuck);
  for (const claim of waiting.filter(({ due }) => due && !isStuck)) {
    const reason = leftContainer(claim) ? "it is not empty" : "its place is gone or in use";
    context.log(`${subjectOf(claim)} stays as it is: ${reason}.`);
  }
  const needed = new Set(
    claims.filter(({ due }) => due).flatMap((claim) => [claim, ...containersOf(claim)].map(keyOf)),
  );
  const isKept = (claim: Claim): boolean => isStuck && needed.has(keyOf(claim));
  for (const claim of claims.filter((each) => !isKept(each))) record.forget(claim);
}
