/** Puts actions in order beside the package's own, and groups neighbours into batches. */
import type { Action } from "../../runtime/action.js";
import { InputError } from "../../runtime/errors.js";
import { ACCOUNTS, isRemoval, type Account } from "../../runtime/events.js";
import { didYouMean } from "../suggest.js";
import type { Anchor } from "./rows.js";
import { REMOVE_EXISTING_PRODUCTS, STANDARD_SEQUENCE } from "./standard-actions.js";

/** Neighbours that share an account, and so one launch. */
export interface Batch {
  anchor: Anchor;
  removal: boolean;
  account: Account;
  actions: Action[];
  /** It also takes over an older version's record or, at removal, undoes ours. */
  keepsRecord: boolean;
}

const USUAL_FORWARD: Anchor = { side: "before", name: "StartServices" };
const USUAL_REMOVAL: Anchor = { side: "after", name: "StopServices" };
export const LAST: Anchor = { side: "before", name: "InstallFinalize" };

/** RemoveExistingProducts may follow these, and no scripted row may come between. */
const SAFER: Readonly<Record<string, Anchor>> = {
  InstallInitialize: { side: "before", name: "ProcessComponents" },
  InstallExecute: LAST,
  InstallExecuteAgain: LAST,
};

export const sameAnchor = (a: Anchor, b: Anchor): boolean => a.side === b.side && a.name === b.name;

function wishOf({ options: { after, before } }: Action): Anchor | undefined {
  if (after) return { side: "after", name: after };
  return before ? { side: "before", name: before } : undefined;
}

function checkWishes(actions: readonly Action[], packageActions: readonly string[]): void {
  const byName = new Map(actions.map((action) => [action.name, action]));
  const known = [
    ...byName.keys(),
    ...STANDARD_SEQUENCE.keys(),
    REMOVE_EXISTING_PRODUCTS,
    ...packageActions,
  ];
  for (const action of actions) {
    const wish = wishOf(action);
    if (wish && !known.includes(wish.name)) {
      throw new InputError(
        `${action.file}: ${action.name} is to run ${wish.side} ${wish.name}, and there is no such action.` +
          (didYouMean(wish.name, known) ||
            " Name a standard action or one of yours. For a custom action of the package, build with --msi or list it in `packageActions`."),
      );
    }
    const chain = [action.name];
    for (
      let next = byName.get(wish?.name ?? "");
      next;
      next = byName.get(wishOf(next)?.name ?? "")
    ) {
      if (chain.includes(next.name)) {
        throw new InputError(
          `${action.file}: the order ${[...chain, next.name].join(", ")} goes in a circle. Remove one \`after\` or \`before\`.`,
        );
      }
      chain.push(next.name);
    }
  }
}

/** Each action that names no other, with those that hang on it, in running order. */
function families(actions: readonly Action[]): { wish?: Anchor; members: Action[] }[] {
  const around = (centre: Action): Action[] => {
    const at = (side: Anchor["side"]): Action[] =>
      actions.filter((action) => action.options[side] === centre.name).flatMap(around);
    return [...at("before"), centre, ...at("after")];
  };
  return actions
    .filter((action) => !actions.some(({ name }) => name === wishOf(action)?.name))
    .map((root) => ({ wish: wishOf(root), members: around(root) }));
}

function batchesOf(actions: readonly Action[], removal: boolean): Batch[] {
  const batches: Batch[] = [];
  for (const { wish, members } of families(actions)) {
    const safer =
      wish?.side === "after" && Object.hasOwn(SAFER, wish.name) ? SAFER[wish.name] : wish;
    const anchor = safer ?? (removal ? USUAL_REMOVAL : USUAL_FORWARD);
    for (const action of members.filter(({ events }) =>
      events.some((e) => isRemoval(e) === removal),
    )) {
      const last = batches.findLast((batch) => sameAnchor(batch.anchor, anchor));
      if (last?.account === action.account) last.actions.push(action);
      else
        batches.push({
          anchor,
          removal,
          account: action.account,
          actions: [action],
          keepsRecord: false,
        });
    }
  }
  return batches;
}

export function arrange(actions: readonly Action[], packageActions: readonly string[]): Batch[] {
  checkWishes(actions, packageActions);
  const [forward, removal] = [batchesOf(actions, false), batchesOf(actions, true)];
  const join = (
    batches: Batch[],
    found: Batch | undefined,
    anchor: Anchor,
    account: Account,
  ): void => {
    if (found) found.keepsRecord = true;
    else
      batches.push({
        anchor,
        removal: batches === removal,
        account,
        actions: [],
        keepsRecord: true,
      });
  };
  for (const account of ACCOUNTS) {
    const own = forward.filter((batch) => batch.account === account);
    if (own.length > 0) {
      const last = removal.findLast(
        (b) => b.account === account && sameAnchor(b.anchor, USUAL_REMOVAL),
      );
      join(removal, last, USUAL_REMOVAL, account);
    }
    // Even an account with no actions now may have had some, which an upgrade must undo. That has
    // to happen before a late RemoveExistingProducts.
    join(
      forward,
      own.find((batch) => !sameAnchor(batch.anchor, LAST)),
      USUAL_FORWARD,
      account,
    );
  }
  return [...forward, ...removal];
}
