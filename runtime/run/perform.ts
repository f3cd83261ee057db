import { ActionResult, stopsInstall } from "../define/action-result.js";
import type { Action } from "../define/action.js";
import type { Code } from "../define/definition.js";
import { isRemoval, type InstallEvent, type Mode } from "../define/events.js";
import { withoutSecrets } from "../define/inputs.js";
import { Ledger } from "../undo/ledger.js";
import { Peers } from "../undo/peers.js";
import { InstallRecord } from "../undo/record.js";
import type { Call, Transaction } from "../undo/transaction.js";
import type { Context } from "./context.js";
import { invoke, type Outcome } from "./invoke.js";

export interface Performance {
  action: Action;
  handler?: Code;
  mode: Mode;
  call: Call;
  /** The section whose rollback or commit code is to get the state. */
  callAt?: number;
  /** In place of the run's own, for code that runs because its action is leaving. */
  event?: InstallEvent;
}

/** Runs a handler, and notes in the record what uninstall will need of it. */
export async function perform(
  context: Context,
  transaction: Transaction,
  performance: Performance,
): Promise<Outcome> {
  const { runner, store, logger } = context;
  const { action, handler, mode, callAt, event = context.request.event } = performance;
  const request = { ...context.request, event };
  const { name, options } = action;
  let { call } = performance;
  const saveState = (state: Call["state"]): void => {
    call = { ...call, state };
    if (callAt !== undefined) transaction.saveCall(callAt, call);
  };
  saveState(call.state);
  if (!handler) return { result: ActionResult.Success, abandoned: false };

  // No row undoes an action that is wired by hand. `atomically` needs claims all the same.
  const isRecorded = !isRemoval(event) && request.customActionData === undefined;
  const record = isRecorded ? context.record() : new InstallRecord();
  const undoing = context.undoing(transaction.writer);
  let code: string | undefined;
  const keepCode = (): string | undefined => (code ??= context.code.keep(store));
  const keys = action.fields.map(({ key }) => key);
  const ledger = new Ledger(
    isRecorded ? undoing : { ...undoing, peers: new Peers(() => [], logger.log) },
    transaction,
    record,
    {
      name,
      event,
      permanent: !!options.permanent,
      commit: mode === "commit",
      retire: options.retire,
      given: keys.filter((key) => call.inputs[key]),
      empty: keys.filter((key) => !call.inputs[key]),
      holdsSecret: (text) => (runner.secrets?.redact(text) ?? text) !== text,
      keepCode,
    },
  );
  const writer = ledger.writer.bind(ledger);
  const invocation = { action, handler, mode, call, writer, saveState, ledger };
  const outcome = await invoke(runner, request, invocation);
  if (!isRecorded || stopsInstall(outcome.result)) return outcome;

  // An action that says that it had nothing to do has not run again.
  await ledger.finish(outcome.result !== ActionResult.NotExecuted);
  const forUninstall = options.uninstall && {
    inputs: withoutSecrets(action, call.inputs),
    code: keepCode(),
  };
  record.setAction({ name, state: call.state, ...forUninstall });
  return outcome;
}
