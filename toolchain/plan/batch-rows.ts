/** The rows of one batch: those that fill it, and those that launch it in each phase. */
import { isVital, type Action } from "../../runtime/action.js";
import { handlerFor } from "../../runtime/engine/jobs.js";
import { InputError } from "../../runtime/errors.js";
import {
  FORWARD_EVENTS,
  REMOVAL_EVENTS,
  type Account,
  type InstallEvent,
  type Mode,
} from "../../runtime/events.js";
import { ADOPT_STEP, UNDO_STEP } from "../../runtime/request.js";
import { BATCH_SWITCH, formatTicket } from "../../runtime/wire.js";
import { tidyCondition } from "../condition/parse.js";
import type { Batch } from "./arrange.js";
import { CONTEXT_PROPERTY, EVENT, RUN, STORE } from "./prelude.js";
import { appendAll, COLUMN_WIDTH, PREFIX, RELAY_KEY, setProperty, Type, type Row } from "./rows.js";

/** What all batches of a plan share. */
export interface Launcher {
  type: typeof Type.exe | typeof Type.installedExe;
  /** The Binary or File key of actions.exe. */
  source: string;
  boundary: string;
  /** The package asks for no elevation, so no row may. */
  perUser: boolean;
}

export function accountFlag(account: Account, { perUser }: Launcher): number {
  return account === "system" && !perUser ? Type.noImpersonate : 0;
}

/** The row that clears an account's journal. Its data is set only once a batch has been due. */
export const clearRowName = (account: Account): string => `${PREFIX}clear.${account}`;

const eventsOf = (action: Action, { removal }: Batch): InstallEvent[] =>
  (removal ? REMOVAL_EVENTS : FORWARD_EVENTS).filter((event) => action.events.includes(event));

const during = (events: readonly InstallEvent[]): string =>
  events.map((event) => `${EVENT}="${event}"`).join(" OR ");

function ticketOf(batch: Batch, number: number, mode: Mode, { perUser }: Launcher): string {
  const { account, actions } = batch;
  const matters = (action: Action): boolean =>
    (mode === "deferred" || handlerFor(action, mode) !== undefined) &&
    eventsOf(action, batch).some((event) => isVital(action, event, mode));
  const store = `[${STORE}]${account === "user" ? "-user" : ""}`;
  return formatTicket({
    mode,
    account,
    limited: perUser && account === "system",
    optional: !actions.some(matters),
    store,
    batch: number,
    run: `[${RUN}]`,
  });
}

/** An action's own rows: they add its name and inputs to the batch, if it is due. */
function actionRows(action: Action, batch: Batch, number: number, launcher: Launcher): Row[] {
  const { name, options, references } = action;
  const property = `${PREFIX}b${number}`;
  const rowName = (suffix: string | number): string =>
    `${PREFIX}${batch.removal ? "rem" : "add"}${suffix}.${name}`;
  const rows: Row[] = [];
  let condition = during(eventsOf(action, batch));
  if (options.condition) {
    const own = tidyCondition(options.condition);
    const fits = `(${condition}) AND (${own})`.length <= COLUMN_WIDTH;
    if (!fits) rows.push(setProperty(rowName("If"), rowName("If"), "1", own));
    condition = `(${condition}) AND (${fits ? own : rowName("If")})`;
  }
  const values = references.map((reference) => launcher.boundary + reference);
  rows.push(
    ...appendAll(
      (n) => rowName(n > 0 ? n + 1 : ""),
      property,
      `${name},[${property}]`,
      values,
      condition,
    ),
  );
  rows.at(-1)!.owner = name;
  if (handlerFor(action, "commit")) {
    if (batch.removal && launcher.type === Type.installedExe) {
      throw new InputError(
        `${action.file}: ${name} has commit code and runs at removal, when a Type 18 exe is gone by then. Build with --type 2.`,
      );
    }
    rows.push(
      setProperty(
        rowName("C"),
        `${property}.commitRelay`,
        ticketOf(batch, number, "commit", launcher),
        condition,
      ),
    );
  }
  return rows;
}

export function batchRows(batch: Batch, number: number, launcher: Launcher): Row[] {
  const { account, actions, removal } = batch;
  const property = `${PREFIX}b${number}`;
  const flags = (mode: Mode): number => Type[mode] | accountFlag(account, launcher);
  // The exe's own exit code says too little, so its row ignores it and the relay gives the result.
  const launch = (name: string, mode: Mode, condition = property): Row => ({
    action: `${property}.${name}`,
    type: launcher.type | flags(mode) | Type.continue,
    source: launcher.source,
    target:
      `${BATCH_SWITCH}${ticketOf(batch, number, mode, launcher)}|[${EVENT}],` +
      `${mode === "deferred" ? `[${property}]` : ""}[${CONTEXT_PROPERTY}]`,
    condition,
  });
  const relay = (name: string, mode: Mode, condition = property): Row => ({
    action: `${property}.${name}`,
    type: Type.dll | flags(mode) | (mode === "rollback" ? Type.continue : 0),
    source: RELAY_KEY,
    target: "Relay",
    condition,
  });
  const data = (name: string, target: string, mode: Mode): Row =>
    setProperty(
      `${property}.${name}Data`,
      target,
      ticketOf(batch, number, mode, launcher),
      property,
    );

  const [step, events] = removal ? [UNDO_STEP, REMOVAL_EVENTS] : [ADOPT_STEP, ["upgrade"] as const];
  const record = setProperty(
    `${property}.record`,
    property,
    `${step},[${property}]`,
    during(events),
  );
  const descriptions = new Set(actions.flatMap((action) => action.options.description ?? []));
  const commitDue = `${property}.commitRelay`;
  const commits = actions.some((action) => handlerFor(action, "commit"));
  return [
    ...actions.flatMap((action) => actionRows(action, batch, number, launcher)),
    ...(batch.keepsRecord ? [record] : []),
    data("rollback", `${property}.rollbackRelay`, "rollback"),
    data("relay", `${property}.relay`, "deferred"),
    data("clear", clearRowName(account), "commit"),
    // Rollback runs backwards, so its relay is queued first.
    relay("rollbackRelay", "rollback"),
    launch("rollback", "rollback"),
    { ...launch("run", "deferred"), description: [...descriptions].join("; ") || undefined },
    relay("relay", "deferred"),
    ...(commits
      ? [launch("commit", "commit", commitDue), relay("commitRelay", "commit", commitDue)]
      : []),
  ];
}
