/**
 * The rule of undo, with none of the runtime's code: after a run that succeeds, the machine holds
 * what it had, plus the claims of what is installed, plus what others have changed. After one that
 * fails, it is as it was.
 *
 * Each place has a pile of layers, and shows the top one. A claim that goes is pulled out of the
 * pile. Where the rule allows several outcomes a place has several piles, until the machine shows
 * which it took.
 */
import { fileOf, firstValue, isOwn, isSetting, kindOf, placesIn } from "./lives.js";
import type { ActionSpec, Claim, Edit, Run, Value, Version } from "./lives.js";

interface Layer {
  value: Value;
  by: "user" | "package" | "action" | "killed run";
  product?: number;
  action?: string;
  /** The code that made the claim. */
  spec?: ActionSpec;
  /** The whole file went, and the setting with it. */
  isErased?: boolean;
  /** It should have gone, and could not. */
  isOverdue?: boolean;
}
type Pile = Layer[];

export interface Installed {
  version: Version;
  extra: boolean;
}

/** A run, and how it ended. */
export interface Outcome extends Omit<Run, "event" | "version" | "extra"> {
  event: Run["event"] | "install";
  subject: Installed;
  before: Installed[];
  after: Installed[];
  isSuccess: boolean;
  isKilled: boolean;
  /** One call found the disk full, so any one thing may not have been undone. */
  wasDiskFull: boolean;
  shown: Map<string, Value>;
}

const top = (pile: Pile): Layer => pile.at(-1)!;
const isOthers = ({ by }: Layer): boolean => by === "user" || by === "package";
const covered = (pile: Pile, layer: Layer): Pile =>
  pile.length > 0 && isOthers(top(pile)) ? [...pile.slice(0, -1), layer] : [...pile, layer];
const isActive = (spec: ActionSpec | undefined, { extra }: Installed): spec is ActionSpec =>
  spec !== undefined && (extra || !spec.feature);
const isLate = ({ event, order }: Outcome): boolean =>
  event === "upgrade" && (order === "late" || order === "afterInstallFinalize");
/** The ready operation that makes a claim, if one does. */
const operationOf = ({ place }: Pick<Claim, "place">): string | undefined =>
  isSetting(place) || /^(path|task|share):/.test(place) ? kindOf(place) : undefined;

/** A change that leaves what a claim had put there cannot be seen, unless its own package made it. */
function withUnseen(pile: Pile): Pile[] {
  const at = pile.findLastIndex((layer, index) => {
    const below = pile[index - 1];
    if (!below || !isOthers(layer) || isOthers(below) || layer.value !== below.value) return false;
    return layer.by === "user" || below.product !== 0;
  });
  return at < 0 ? [pile] : [pile, ...withUnseen(pile.toSpliced(at, 1))];
}

export class Model {
  readonly piles = new Map<string, Pile[]>();
  /** Whether the dates of the shipped config file say that it is the user's. */
  #isConfigUsers = false;
  /** By place: what claims have removed. */
  readonly #removed = new Map<string, Layer[]>();
  /** The places that one action has removed and another has written. The manual names that limit. */
  readonly #rewritten = new Set<string>();
  #run!: Outcome;

  constructor(places: readonly string[]) {
    for (const place of places) this.piles.set(place, [[{ by: "user", value: firstValue(place) }]]);
  }

  allowed = (place: string): Value[] => [
    ...new Set(this.piles.get(place)!.map((pile) => top(pile).value)),
  ];

  /** Whether a product may still have something to undo. */
  isOwing = (): boolean => [...this.piles.values()].flat(2).some((layer) => !isOthers(layer));

  see(place: string, value: Value): void {
    this.#change(place, (pile) => (top(pile).value === value ? [pile] : []));
  }

  edit({ place, how }: Edit, value: Value): void {
    const [file, isErased] = [fileOf(place), how === "erase" && isSetting(place)];
    if (file === "shipped.json") this.#isConfigUsers = how !== "erase";
    for (const one of how === "erase" && file ? placesIn(file) : [place]) {
      this.#change(one, (pile) => {
        const changed = covered(pile, { by: "user", value, isErased });
        if (top(pile).value !== value) return [changed];
        return isErased ? [pile, changed] : [pile];
      });
    }
  }

  run(run: Outcome): void {
    this.#run = run;
    const { event, subject, before, after, product, fault } = run;
    const isNew = event === "install" || event === "upgrade";
    const gone = before.filter(({ version }) => after.every((one) => one.version !== version));
    // An upgrade that fails after InstallFinalize has installed the new version.
    const isDone = run.isSuccess || (isNew && after.includes(subject));
    const due = Object.entries(subject.version.actions).filter(([, spec]) => {
      if (!isDone || event === "uninstall" || !isActive(spec, subject)) return false;
      return isNew || (event === "repair" ? spec.repairs : spec.feature);
    });
    // An upgrade has a launch for each account, and any other run only for its actions.
    const launched = event === "uninstall" ? Object.entries(subject.version.actions) : due;
    const mustLaunch = ({ spec }: Layer): boolean =>
      isDone && (event === "upgrade" || launched.some(([, { as }]) => as === spec?.as));
    this.#release((layer) => layer.by === "killed run" || layer.isOverdue, mustLaunch);

    // Whoever lies on a claim that should have gone may undo it too.
    if (isDone) this.#changeAll((pile) => [pile, pile.filter((layer) => !layer.isOverdue)]);

    if (isDone) {
      if (event === "uninstall") this.#release(() => true, mustLaunch);
      else this.#drop(before.at(-1), mustLaunch);
      if (!isLate(run)) this.#unship(gone, event === "upgrade" ? [] : after);
      if (isNew || event === "repair") this.#ship(subject.version);
      if (product !== 0 && (event === "repair" || event === "upgrade")) this.#claimAgain();
      for (const [name, spec] of due) this.#perform(name, spec);
      if (isLate(run)) this.#unship(gone, after);
    } else if (gone.length > 0) {
      // An upgrade that fails after InstallValidate has removed the old version.
      this.#unship(gone, after);
      const hasStarted = !run.isKilled && /^(One|Two|Mover|InstallFinalize)$/.test(`${fault?.at}`);
      this.#release(
        () => true,
        () => hasStarted && after.length === 0,
      );
      if (run.isKilled)
        this.#changeAll((pile) => [pile, pile.map((layer) => this.#overdue(layer))]);
    }
    if (!run.isKilled) return;
    this.#changeAll((pile, place) => {
      const value = run.shown.get(place);
      if (top(pile).value === value) return [pile];
      const accounts = isOwn(place) ? [undefined, "user" as const] : [undefined];
      const halfDone = accounts.map((as): Pile => [
        ...pile,
        { by: "killed run", product, value, spec: { as, claims: [] } },
      ]);
      // A claim that is back may stay, unless that is at the cost of a user's work.
      const [below, { by, value: lost }] = [pile.at(-2), top(pile)];
      const isBack = below?.product === product && below.value === value;
      const isFree = by === "package" || (by === "user" && !lost);
      return isBack && isFree ? [...halfDone, pile.slice(0, -1)] : halfDone;
    });
  }

  #change(place: string, next: (pile: Pile) => Pile[]): void {
    const piles = this.piles.get(place)!.flatMap(next).flatMap(withUnseen);
    const unique = piles.length > 1 && new Map(piles.map((pile) => [JSON.stringify(pile), pile]));
    this.piles.set(place, unique ? [...unique.values()] : piles);
  }

  #changeAll(next: (pile: Pile, place: string) => Pile[]): void {
    for (const place of this.piles.keys()) this.#change(place, (pile) => next(pile, place));
  }

  #overdue = (layer: Layer): Layer =>
    layer.product === this.#run.product ? { ...layer, isOverdue: true } : layer;

  /** Pulls out the running product's layers that `goes` picks. Unless it `must`, they may also stay. */
  #release(
    goes: (layer: Layer, place: string) => unknown,
    must: (layer: Layer) => boolean = () => true,
  ): void {
    const { product, locked, wasDiskFull } = this.#run;
    this.#changeAll((pile, place) => {
      const isGoing = (layer: Layer) => layer.product === product && goes(layer, place);
      if (!pile.some(isGoing)) return [pile];
      const without = pile.filter((layer) => !isGoing(layer));
      const stuck = pile.map((layer) => (isGoing(layer) ? this.#overdue(layer) : layer));
      const isLocked = locked !== undefined && fileOf(place) === locked;
      return [
        ...(isLocked && top(without).value !== top(pile).value ? [] : [without]),
        ...(isLocked ? [] : this.#unremoved(without, place)),
        ...(isLocked || wasDiskFull ? [stuck] : []),
        ...(wasDiskFull || !pile.every((one) => !isGoing(one) || must(one)) ? [pile] : []),
      ];
    });
  }

  /** Someone's deletion looks just like a claim's, so what that claim removed may come back. */
  #unremoved(pile: Pile, place: string): Pile[] {
    if (!isOthers(top(pile)) || top(pile).value !== undefined) return [];
    return (this.#removed.get(place) ?? []).map((layer) =>
      covered(pile, isOthers(layer) ? layer : { by: "user", value: layer.value }),
    );
  }

  /** The actions that the product no longer has, or has in the other account. */
  #drop(older: Installed | undefined, mustLaunch: (layer: Layer) => boolean): void {
    const { subject, event } = this.#run;
    for (const name of NAMES) {
      const spec = subject.version.actions[name];
      const isHers = (layer: Layer): boolean => layer.action === name;
      // A feature that is not installed is looked after by a modify and an upgrade alone.
      if (!spec) this.#release(isHers, mustLaunch);
      else if (!isActive(spec, subject))
        this.#release(isHers, () => event === "upgrade" || event === "modify");
      else if (event === "install" || spec.as !== older?.version.actions[name]?.as)
        this.#release(isHers, () => false);
    }
  }

  #perform(action: string, spec: ActionSpec): void {
    const { product, event } = this.#run;
    const claims = spec.claims.filter(({ only }) => only !== "install" || event === "install");
    const isHers = (layer: Layer): boolean => layer.product === product && layer.action === action;
    const again = new Set<string>();
    for (const { place, value, only } of claims) {
      const isSeed = only === "missing" && !isSetting(place);
      again.add(place);
      this.#change(place, (pile) => {
        if (isSeed && top(pile).value !== undefined)
          return spec.retire === "all" ? this.#without(pile, place, isHers) : [pile];
        if (value === undefined && top(pile).value !== undefined)
          this.#removed.set(place, [...(this.#removed.get(place) ?? []), ...pile]);
        if (
          value &&
          !isSetting(place) &&
          !isOthers(top(pile)) &&
          !isHers(top(pile)) &&
          !top(pile).value
        )
          this.#rewritten.add(place);
        const isPutBack = event === "repair" && pile.findLast(isHers)?.value === value;
        const isDamaged = isPutBack && pile.some(isHers) && isOthers(top(pile));
        const bases = !isDamaged ? [pile] : [pile.slice(0, -1)];
        if (
          isDamaged &&
          (top(pile).by === "package" ||
            top(pile).isErased ||
            (kindOf(place) === "xml" && !top(pile).value) ||
            !value ||
            pile.at(-3)?.value === value ||
            !isHers(pile.at(-2)!))
        )
          bases.push(pile);
        return bases.map((base) => [
          ...base.filter((layer) => !isHers(layer)),
          { by: "action", product, action, spec, value },
        ]);
      });
    }

    const isStale = (layer: Layer, place: string): boolean => isHers(layer) && !again.has(place);
    if (spec.retire === "all") this.#release(isStale);
    if (spec.retire) return;
    const isReplaced = (layer: Layer, place: string): boolean => {
      const operation = operationOf({ place });
      const calls = claims.filter((claim) => operation && operationOf(claim) === operation);
      const isElse = calls.every(
        (claim) => !fileOf(place) || fileOf(claim.place) !== fileOf(place),
      );
      return isStale(layer, place) && calls.length > 0 && isElse && layer.spec !== spec;
    };
    // Where code asks for the event or for a file, no one can tell why it now leaves out a call.
    const isPlain = (one: ActionSpec): boolean =>
      one.claims.every(({ place, value, only }) => !only && (value || isSetting(place)));
    this.#release(isReplaced, () => false);
    // The edits of a file go for certain only if it was the one file of its kind, and another is now.
    const isSole = (one: ActionSpec, at: string): boolean =>
      !isSetting(at) ||
      one.claims.every(({ place }) => kindOf(place) !== kindOf(at) || fileOf(place) === fileOf(at));
    this.#release(
      (layer, at) =>
        isReplaced(layer, at) && isPlain(layer.spec!) && isPlain(spec) && isSole(layer.spec!, at),
    );
  }

  #without(pile: Pile, place: string, goes: (layer: Layer) => boolean): Pile[] {
    const { locked, wasDiskFull } = this.#run;
    const stuck = pile.map((layer) => (goes(layer) ? this.#overdue(layer) : layer));
    const without = pile.filter((layer) => !goes(layer));
    return wasDiskFull || fileOf(place) === locked ? [without, stuck] : [without];
  }

  /** Where the first product has put back the file that the second's claims were made on. */
  #claimAgain(): void {
    this.#changeAll((pile) => {
      const first = pile.findIndex((layer) => layer.product === this.#run.product);
      const { by, value } = top(pile);
      const isBase = first > 0 && pile.slice(0, first).some((layer) => layer.value === value);
      if (!isBase || by !== "package" || !value) return [pile];
      return [pile, [top(pile), ...pile.filter((layer) => !isOthers(layer))]];
    });
  }

  #unship(gone: Installed[], staying: Installed[]): void {
    for (const shipped of gone.flatMap(({ version }) => Object.keys(version.ships))) {
      if (staying.some(({ version }) => shipped in version.ships)) continue;
      if (isSetting(shipped)) this.#isConfigUsers = false;
      // A product that is alone with a place knows, when its turn comes first, what its package removes.
      const isAlone = this.piles.get(shipped)!.every((pile) => pile.every((one) => !one.product));
      const mayReturn = this.#rewritten.has(shipped);
      if (isAlone && !mayReturn && !isSetting(shipped) && !isLate(this.#run))
        this.#removed.delete(shipped);
      for (const place of isSetting(shipped) ? placesIn(fileOf(shipped)!) : [shipped])
        this.#change(place, (pile) => {
          const emptied = covered(pile, { by: "package", value: undefined });
          return [emptied, ...(mayReturn ? this.#unremoved(emptied, place) : [])];
        });
    }
  }

  /** Windows Installer writes any value, and any file whose dates do not say that it is the user's. */
  #ship({ ships }: Version): void {
    for (const shipped of Object.keys(ships)) {
      if (isSetting(shipped) && this.#isConfigUsers) continue;
      for (const place of isSetting(shipped) ? placesIn(fileOf(shipped)!) : [shipped]) {
        const value = ships[place];
        this.#change(place, (pile) => {
          const written = covered(pile, { by: "package", value });
          const isUsers = (layer: Layer): boolean => layer.by === "user" && !!layer.value;
          if (kindOf(place) === "file" && top(pile).value !== undefined && pile.some(isUsers))
            return isUsers(top(pile)) ? [pile] : [pile, written];
          const first = pile.findIndex((layer) => layer.product === 0);
          if (first < 0) return [written];
          // What the package has put back is what the claims were made on, so they may show again.
          const base = pile.findLastIndex((layer, at) => at < first && isOthers(layer));
          const claims = pile.slice(base).filter((layer) => !isOthers(layer));
          const again: Pile = [{ by: "package", value }, ...claims];
          const isVery = pile[first - 1]!.value === value;
          if (!isVery) return [written];
          const isEdit = place === shipped && isSetting(place) && pile[first - 1]!.by === "package";
          return isEdit && !pile.some(isUsers) ? [again] : [written, again];
        });
      }
    }
  }
}

const NAMES = ["One", "Two", "Mover"];
