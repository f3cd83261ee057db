/** Undoes actions: all of them at uninstall, and some when a version drops them or a feature goes. */
import { ActionResult, stopsInstall } from "../define/action-result.js";
import { isVital, type Action } from "../define/action.js";
import { isRemoval } from "../define/events.js";
import { validateInputs, type Inputs } from "../define/inputs.js";
import { makePermanent } from "../undo/ledger.js";
import { liftRemovals } from "../undo/package-files.js";
import type { ActionRecord, InstallRecord } from "../undo/record.js";
import { release, releaseLast } from "../undo/release.js";
import { isObject } from "../undo/shape.js";
import type { Transaction } from "../undo/transaction.js";
import type { Context, Work } from "./context.js";
import { perform } from "./perform.js";

const actionNamed = ({ runner }: Context, name: string): Action | undefined =>
  runner.actions.find((action) => action.name === name);

/** Whether this version has the action, for this account, in any event but a removal. */
export function isKept(context: Context, name: string): boolean {
  const action = actionNamed(context, name);
  return (
    action?.account === context.request.account &&
    action.mode !== "immediate" &&
    action.events.some((event) => !isRemoval(event))
  );
}

/** A record that cannot be read is reported by the work that needs it. */
function readable(context: Context): InstallRecord | undefined {
  try {
    return context.record();
  } catch {
    return undefined;
  }
}

/** The fields of which the stored inputs have no valid value. */
async function misfits(action: Action, inputs: Inputs): Promise<string[]> {
  const keys: string[] = [];
  for (const field of action.fields.filter(({ secret }) => !secret)) {
    const isValid = await validateInputs({ ...action, fields: [field] }, inputs).then(
      () => Object.hasOwn(inputs, field.key) || field.schema !== undefined,
      () => false,
    );
    if (!isValid) keys.push(field.key);
  }
  return keys;
}

/**
 * This version's handler if it understands the stored inputs, or else that of the version that
 * stored them. With neither, this version's gets what there is.
 */
async function handlerOf(context: Context, name: string): Promise<Action | undefined> {
  const { store, logger } = context;
  const { inputs, code } = context.record().actions.get(name) ?? {};
  const current = actionNamed(context, name);
  if (isKept(context, name) && !current!.options.uninstall) return undefined;
  const own = current?.options.uninstall ? current : undefined;
  const lacking = own ? await misfits(own, inputs ?? {}) : [];
  if (own && lacking.length === 0) return own;
  const kept = code === undefined ? undefined : await context.code.load(store, code);
  const old = kept?.result.find((action) => action.name === name && action.options.uninstall);
  if (old || !own) return old;
  logger.warn(
    `${name} ran in a version with other inputs, so its uninstall handler gets data.` +
      `${lacking.join(", data.")} as it was stored, or empty.`,
  );
  const fields = own.fields.map((field) =>
    lacking.includes(field.key) ? { ...field, schema: undefined } : field,
  );
  return { ...own, fields };
}

const savedOf = (record: InstallRecord, name: string): ActionRecord =>
  record.actions.get(name) ?? { name, state: {} };

async function handlerWork(context: Context, name: string): Promise<Work> {
  const { request } = context;
  const record = readable(context);
  const isDue = record?.names().has(name) && savedOf(record, name).called?.run !== request.run;
  const action = isDue ? await handlerOf(context, name) : undefined;
  if (!action) return { vital: false, isDue: () => false, run: () => undefined };
  return {
    action,
    part: "uninstall handler",
    vital: isVital(action, "uninstall"),
    async run(transaction) {
      const saved = savedOf(context.record(), name);
      const outcome = await perform(context, transaction, {
        action,
        handler: action.options.uninstall,
        mode: "deferred",
        call: { inputs: saved.inputs ?? {}, state: saved.state },
        event: "uninstall",
      });
      if (stopsInstall(outcome.result)) return outcome;
      context.record().setAction({ ...saved, called: { run: request.run, done: true } });
      return { ...outcome, result: ActionResult.Success };
    },
  };
}

/** An action whose handler did not run stays in the record, for a later run to try again. */
function giveUp(context: Context, names: readonly string[]): void {
  const { request, logger, store } = context;
  const record = context.record();
  const leaving = new Set(names);
  for (const claim of record.claims()) {
    if (claim.holder === undefined || !leaving.has(claim.holder)) continue;
    if (claim.permanent || actionNamed(context, claim.holder)?.options.permanent) {
      makePermanent(record, claim);
      claim.holder = undefined;
    } else record.giveUp(claim);
  }
  for (const name of names) {
    const saved = savedOf(record, name);
    const isWaived = isKept(context, name) && !actionNamed(context, name)!.options.uninstall;
    if (!saved.inputs || saved.called?.done || isWaived) {
      record.forgetAction(name);
      continue;
    }
    logger.warn(
      `the uninstall handler of ${name} failed or cannot be called. ` +
        `Its inputs and state stay in ${store.recordFile}.`,
    );
    record.setAction({ ...saved, called: { run: request.run, done: false } });
  }
}

/** The handlers come first, latest action first, since they may need their actions' files. */
async function* leave(context: Context, names: readonly string[], last: Work): AsyncIterable<Work> {
  for (const name of names.toReversed()) yield await handlerWork(context, name);
  yield last;
}

function releasing(
  context: Context,
  names: readonly string[],
  reasonFor: (name: string) => string,
): Work["run"] {
  return async ({ writer }) => {
    for (const name of names) context.logger.log(`undoing ${name}, ${reasonFor(name)}.`);
    giveUp(context, names);
    await release(context.undoing(writer), context.record());
  };
}

/** Undoes the actions that an older version had and this one has not, and retries what was stuck. */
export function dropWork(context: Context): AsyncIterable<Work> {
  const { request, lists } = context;
  const record = isRemoval(request.event) ? undefined : readable(context);
  // A handler that failed gets its old inputs once more, before the action stores new ones.
  const names = (lists.dropped ??= [...(record?.names() ?? [])].filter((name) => {
    const { called } = savedOf(record!, name);
    return (!isKept(context, name) || called?.done === false) && called?.run !== request.run;
  }));
  return leave(context, names, {
    vital: false,
    isDue: () =>
      !isRemoval(request.event) &&
      (names.length > 0 ||
        context
          .record()
          .claims()
          .some(({ stuck }) => stuck)),
    run: releasing(context, names, (name) =>
      isKept(context, name) ? "which an earlier run could not" : "which this version no longer has",
    ),
  });
}

/** Undoes an action whose feature or component is not installed after this run. */
export function deselectWork(context: Context, name: string): AsyncIterable<Work> {
  return leave(context, [name], {
    vital: false,
    isDue: () => context.record().names().has(name),
    run: releasing(context, [name], () => "whose feature or component is not installed any more"),
  });
}

function reportUnread({ store, logger }: Context, record: InstallRecord): void {
  for (const item of [...record.unread.actions, ...record.unread.items]) {
    const { kind, path, name } = isObject(item) ? item : ({} as Record<string, unknown>);
    const what = [kind, path ?? name].filter((part) => typeof part === "string").join(" ");
    logger.warn(
      `${store.recordFile} has an item that is damaged or of an unknown kind` +
        `${what && ` (${what.slice(0, 300)})`}. It is not undone, and stays there.`,
    );
  }
}

/** At uninstall the record is undone. In an upgrade it is only marked, for the new version to take. */
export function removalWork(context: Context): AsyncIterable<Work> {
  const { request, store, lists, logger } = context;
  const isDue = (): boolean => store.has(store.record);
  const mark = { by: request.newer, upgradeCode: request.product.upgradeCode };
  if (request.event === "replaced") {
    const run = async ({ writer }: Transaction): Promise<void> => {
      const record = readable(context);
      const earlier = store.replacement()?.lifted ?? [];
      const lifted = [
        ...earlier,
        ...(record ? await liftRemovals(context.undoing(writer), record) : []),
      ];
      context.saveRecord(writer);
      store.markReplaced(writer, { ...mark, lifted });
    };
    return leave(context, [], { vital: false, isDue, run });
  }
  const names = (lists.removed ??= [...(readable(context)?.names() ?? [])]);
  const run = async ({ writer }: Transaction): Promise<void> => {
    const record = context.record();
    giveUp(context, [...record.names()]);
    await releaseLast(context.undoing(writer), record);
    const undone = names.filter((name) => !actionNamed(context, name)?.options.permanent);
    if (undone.length > 0) logger.log(`undid the changes of ${undone.join(", ")}.`);
    reportUnread(context, record);
    record.dirty = true;
    context.saveRecord(writer);
    // Any version that is installed later takes over what is left.
    store.markReplaced(writer, { ...mark, by: "" });
  };
  return leave(context, names, { vital: false, isDue, run });
}
