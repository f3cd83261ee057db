import { inspect } from "node:util";
import { ActionResult, isActionResult } from "../action-result.js";
import type { Action } from "../action.js";
import { parseCustomActionData } from "../data/custom-action-data.js";
import { validateInputs } from "../data/inputs.js";
import type { Handler } from "../definition.js";
import { InputError } from "../errors.js";
import type { Mode } from "../events.js";
import type { Workbench } from "../journal/change.js";
import type { Edit } from "../journal/reverter.js";
import type { Call } from "../journal/transaction.js";
import type { Request } from "../request.js";
import { createCom } from "../session/com.js";
import { exec } from "../session/exec.js";
import { createFiles } from "../session/files.js";
import { commonFolders } from "../session/folders.js";
import { createNative } from "../session/native.js";
import { createRegistry } from "../session/registry.js";
import type { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import { createState } from "../session/state.js";
import { findUser, listUsers } from "../session/user.js";
import type { Host } from "./host.js";
import { Logger } from "./logger.js";

/** How long a handler has to wind up once its signal is aborted. */
export const GRACE_MS = 2000;

/** One call of an author's code. */
export interface Invocation {
  action: Action;
  handler: Handler<never>;
  mode: Mode;
  call: Call;
  bench(edit?: Edit): Workbench;
  saveState(state: Call["state"]): void;
  /** Gives the function that undoes all changes from now on. */
  savepoint?(): () => void;
}

export interface Outcome {
  result: ActionResult;
  /** The handler, or a program that it started, may still be running. */
  abandoned: boolean;
}

const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

function createSession(
  request: Request,
  invocation: Invocation,
  scope: Scope,
  data: unknown,
): Session {
  const user = findUser(scope, request.userSid);
  return Object.freeze({
    data,
    customActionData: parseCustomActionData(request.customActionData ?? ""),
    event: request.event,
    mode: invocation.mode,
    product: request.product,
    user,
    users: () => listUsers(scope),
    folders: commonFolders(scope.machine),
    files: createFiles(scope),
    registry: createRegistry(scope),
    native: createNative(scope),
    com: createCom(scope, request.perMachine),
    state: createState(invocation.call.state, (state) => {
      scope.machine();
      invocation.saveState(state);
    }),
    async atomically<Result>(work: () => Promise<Result>): Promise<Result> {
      const undo = invocation.savepoint?.();
      try {
        return await work();
      } catch (error) {
        if (!scope.signal.aborted) undo?.();
        throw error;
      }
    },
    signal: scope.signal,
    log: scope.log,
    warn: scope.warn,
    exec: exec.bind(undefined, scope),
  });
}

function resultOf(returned: unknown): ActionResult {
  if (returned === undefined) return ActionResult.Success;
  if (isActionResult(returned)) return returned;
  throw new InputError(
    `it returned ${inspect(returned).slice(0, 80)}. Return nothing, or one of ActionResult's values.`,
  );
}

/** Runs a handler to its end or its timeout. It never throws: a failure is logged. */
export async function invoke(
  host: Host,
  request: Request,
  invocation: Invocation,
): Promise<Outcome> {
  const { action, handler, call } = invocation;
  const logger = new Logger(host, action.name);
  const controller = new AbortController();
  const work = new Set<Promise<unknown>>();
  let open = true;
  const ifOpen = <Value>(value: () => Value): Value => {
    if (open) return value();
    throw new Error(`${action.name} has ended, and its session with it. Await all of its work.`);
  };
  const scope: Scope = {
    machine: () => ifOpen(() => host.machine),
    bench: (edit) => ifOpen(() => invocation.bench(edit)),
    signal: controller.signal,
    log: logger.log,
    warn: logger.warn,
    track(promise) {
      const settled: Promise<unknown> = promise
        .catch(() => undefined)
        .then(() => work.delete(settled));
      work.add(settled);
    },
  };

  let fail!: (error: unknown) => void;
  const failure = new Promise<never>((_, reject) => (fail = reject));
  const release = host.trap?.({ fail, print: (level, text) => logger.write(level, text) });
  const timeout = new InputError(
    `it timed out after ${action.timeout} ms. If it needs longer, raise its \`timeout\`.`,
  );
  // With a trap, an idle process is found out at once, which a live timer would prevent.
  const timer = setTimeout(() => fail(timeout), action.timeout);
  if (release) timer.unref();

  const running = (async () => {
    host.beforeHandler?.();
    const data = await validateInputs(action, call.inputs);
    const result = resultOf(
      await handler(createSession(request, invocation, scope, data) as never),
    );
    while (work.size > 0) await Promise.all(work);
    // A call that was not awaited has until now to be rejected.
    await nextTurn();
    return result;
  })();
  let ended = false;
  const end = running.catch(() => undefined).then(() => (ended = true));
  try {
    return { result: await Promise.race([running, failure]), abandoned: false };
  } catch (error) {
    logger.error(error);
    const abandoned = error === timeout || work.size > 0;
    controller.abort(error);
    if (error === timeout) {
      let grace: NodeJS.Timeout | undefined;
      const waited = new Promise((resolve) => (grace = setTimeout(resolve, GRACE_MS)));
      await Promise.race([end, waited]);
      clearTimeout(grace);
    }
    open = false;
    await nextTurn();
    return { result: ActionResult.Failure, abandoned: abandoned || !ended };
  } finally {
    open = false;
    clearTimeout(timer);
    release?.();
  }
}
