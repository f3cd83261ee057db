/** Which of an action's older claims go when it runs again. */
import type { Claim, OperationCall } from "./claim.js";

/** What this run of the action did. */
export interface Rerun {
  event: OperationCall["when"];
  /** Whether it read `session.event`. */
  knowsEvent: boolean;
  /** Its inputs that are empty. */
  empty: readonly string[];
  /** Whether it looked at something that it made or saved earlier, as `if (!isDone)` does. */
  sawOwnWork: boolean;
  /** With `adds`, a call leaves what earlier calls for the same subject made. */
  calls: readonly { call: OperationCall; adds: boolean }[];
  /** Whether it looked at a claim's target itself, and so may have skipped a call on purpose. */
  lookedAt(claim: Claim): boolean;
}

const nameOf = ({ operation, subject }: OperationCall): string =>
  JSON.stringify([operation, subject.toUpperCase()]);

function likeness(a: string, b: string): number {
  const limit = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < limit && a[head] === b[head]) head++;
  while (head + tail < limit && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return (head + tail) / Math.max(a.length, b.length, 1);
}

const withoutNumbers = ({ subject }: OperationCall): string =>
  subject.toUpperCase().replace(/\d[\d.]*/g, "0");

const lastNameOf = ({ subject }: OperationCall): string =>
  subject.toUpperCase().replace(/^.*[\\/]/, "");

/**
 * The old calls that a new call of the same operation stands in for. The most alike are paired.
 * A pair is believed if only a version number differs, or if `isPlain` says so.
 */
function replaced(
  old: readonly OperationCall[],
  added: readonly OperationCall[],
  isPlain: (gone: OperationCall, call: OperationCall) => boolean,
): Set<string> {
  const pairs = old.flatMap((gone) =>
    added
      .filter(({ operation }) => operation === gone.operation)
      .map((call) => ({ gone, call, score: likeness(gone.subject, call.subject) })),
  );
  const [names, paired] = [new Set<string>(), new Set<OperationCall>()];
  for (const { gone, call } of pairs.sort((a, b) => b.score - a.score)) {
    if (paired.has(gone) || paired.has(call)) continue;
    paired.add(gone).add(call);
    if (isPlain(gone, call) || withoutNumbers(gone) === withoutNumbers(call))
      names.add(nameOf(gone));
  }
  return names;
}

/**
 * The default: what a ready operation made goes if the action now calls that operation for
 * something else. `earlier` is every call that the action's claims knew of before this run.
 */
export function retiredByDefault(
  unrenewed: readonly Claim[],
  earlier: readonly OperationCall[],
  { event, knowsEvent, empty, sawOwnWork, calls, lookedAt }: Rerun,
): Claim[] {
  const current = new Map(calls.map((each) => [nameOf(each.call), each]));
  const operations = new Set(calls.map(({ call }) => call.operation));
  const made = unrenewed.filter(
    ({ call, after }) => call && operations.has(call.operation) && after !== null,
  );
  const spared = new Set(made.filter(lookedAt).map(({ call }) => nameOf(call!)));
  const missed = new Map(
    made
      .map(({ call }) => [nameOf(call!), call!] as const)
      .filter(([name]) => !current.has(name) && !spared.has(name)),
  );
  const lacksInput = ({ given = [] }: OperationCall): boolean =>
    given.some((key) => empty.includes(key));
  const mayBeGuarded = (call: OperationCall): boolean => sawOwnWork || lacksInput(call);
  // Calls that add up, as edits of files do, hold data that may not be given again.
  const addingUp = new Set(calls.flatMap(({ call, adds }) => (adds ? call.operation : [])));
  // An `if` may have skipped such a call, so it goes only if a new one has its role.
  const mayBeSkipped = (call: OperationCall): boolean =>
    (call.when !== undefined && call.when !== event) ||
    mayBeGuarded(call) ||
    addingUp.has(call.operation);
  const isPlain = (gone: OperationCall, call: OperationCall): boolean =>
    (!knowsEvent || (!gone.next && call.when !== undefined)) &&
    (!mayBeGuarded(gone) || !addingUp.has(gone.operation) || lastNameOf(gone) === lastNameOf(call));
  const known = new Set(earlier.map(nameOf));
  const added = [...current].filter(([name]) => !known.has(name)).map(([, { call }]) => call);
  const old = [...missed.values()];
  const stoodIn = old.some(mayBeSkipped) ? replaced(old, added, isPlain) : new Set<string>();
  return made.filter(({ call }) => {
    const name = nameOf(call!);
    if (current.has(name)) return !current.get(name)!.adds && !call!.adds && !lacksInput(call!);
    return missed.has(name) && (!mayBeSkipped(call!) || stoodIn.has(name));
  });
}
