import { inspect } from "node:util";
import { ActionResult, isActionResult } from "../define/action-result.js";
import { InputError } from "../define/errors.js";
import type { Phase } from "../define/events.js";
import { validateInputs } from "../define/inputs.js";
import { createDialogue, reportTicks } from "../session/dialogue.js";
import type { Scope } from "../session/scope.js";
import { frame } from "../undo/flow.js";
import type { Installer } from "../wire/installer.js";
import type { Request } from "../wire/request.js";
import { createSession } from "./create-session.js";
import { GRACE_MS } from "./grace.js";
import type { Invocation } from "./invocation.js";
import { Logger } from "./logger.js";
import type { Runner } from "./runner.js";

/** The host's own timer comes first; the launcher's is for code that never yields. */
export const SLACK_MS = GRACE_MS + 1000;
/** Cancel is reported only in answer to a message, so a waiting action sends an empty one. */
const CANCEL_POLL_MS = 250;

export interface Outcome {
  result: ActionResult;
  /** The handler, or a program that it started, may still be running. */
  abandoned: boolean;
}

const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

function resultOf(returned: unknown): ActionResult {
  if (returned === undefined) return ActionResult.Success;
  if (isActionResult(returned)) return returned;
  throw new InputError(
    `it returned ${inspect(returned).slice(0, 80)}. Return nothing, or one of ActionResult's values. ` +
      "If that is the result of an operation, await the call and do not return it.",
  );
}

function installerOf({ installer }: Runner, member: string): Installer {
  if (installer) return installer;
  throw new InputError(
    `session.${member} needs the MSI handle, which only a DLL has. Set \`type: 1\` in ca.config.ts.`,
  );
}

function liveInstallerOf(runner: Runner, mode: Phase, member: string): Installer {
  if (mode === "immediate") return installerOf(runner, member);
  throw new InputError(
    `session.${member} does not work in a ${mode} action, which has no properties and no database. ` +
      `Declare what it needs in \`data\`, or use \`execute: "immediate"\`${runner.installer ? "" : " with `type: 1`"}.`,
  );
}

/** Runs a handler to its end or its timeout. It never throws: a failure is logged. */
export async function invoke(
  runner: Runner,
  request: Request,
  invocation: Invocation,
): Promise<Outcome> {
  const { action, handler, call, mode } = invocation;
  const { installer } = runner;
  runner.secrets?.learn(action, call.inputs);
  const logger = new Logger(runner, action.name);
  const controller = new AbortController();
  const work = new Set<Promise<unknown>>();
  let open = true;
  const ifOpen = <Value>(value: () => Value): Value => {
    if (open) return value();
    throw new Error(`${action.name} has ended, and its session with it. Await all of its work.`);
  };
  const scope: Scope = {
    machine: () => ifOpen(() => runner.machine),
    writer(edit, isOwn) {
      frame().inResource?.writer();
      return ifOpen(() => invocation.writer(edit, isOwn));
    },
    look: (target) => invocation.ledger?.look(target),
    installer: (member) => ifOpen(() => installerOf(runner, member)),
    live: (member) => ifOpen(() => liveInstallerOf(runner, mode, member)),
    untimed(wait) {
      const start = performance.now();
      try {
        return wait();
      } finally {
        deadline += performance.now() - start;
      }
    },
    redact: (text) => runner.secrets?.redact(text) ?? text,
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
  const release = runner.trap?.({ fail, print: (level, text) => logger.write(level, text) });
  const timeout = new InputError(
    `it timed out after ${action.timeout} ms. If it needs longer, raise its \`timeout\`.`,
  );
  let deadline = performance.now() + action.timeout;
  let timer: NodeJS.Timeout | undefined;
  const watch = (): void => {
    const left = deadline - performance.now();
    if (left <= 0) return fail(timeout);
    timer = setTimeout(watch, left);
    // With a trap, an idle process is found out at once, which a live timer would prevent.
    if (release) timer.unref();
  };
  watch();

  // Rollback and commit cannot be cancelled.
  const cancelled = mode === "deferred" || mode === "immediate" ? installer?.cancelled : undefined;
  const cancel = new InputError("setup was cancelled.");
  const onCancel = (): void => (controller.abort(cancel), fail(cancel));
  cancelled?.addEventListener("abort", onCancel);
  const poll = cancelled && setInterval(() => reportTicks(installer!, 0), CANCEL_POLL_MS).unref();
  const isOwnTurn =
    mode === "deferred" && handler === action.handler && request.customActionData === undefined;
  const { name, options } = action;
  const { dialogue, start, finish } = createDialogue(scope, {
    name,
    description: options.description,
    ticks: isOwnTurn ? action.ticks : 0,
  });

  const running = (async () => {
    runner.beforeHandler?.();
    const data = await validateInputs(action, call.inputs);
    if (installer && isOwnTurn && options.description) start();
    if (cancelled?.aborted) throw cancel;
    const result = resultOf(
      await handler(createSession(runner, request, invocation, scope, { data, dialogue }) as never),
    );
    if (installer && open) finish();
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
    const isCancelled = cancelled?.aborted === true;
    logger.error(isCancelled ? cancel : error);
    const abandoned = error === timeout || work.size > 0;
    controller.abort(error);
    if (error === timeout || isCancelled) {
      let grace: NodeJS.Timeout | undefined;
      const waited = new Promise((resolve) => (grace = setTimeout(resolve, GRACE_MS)));
      await Promise.race([end, waited]);
      clearTimeout(grace);
    }
    open = false;
    await nextTurn();
    return {
      result: isCancelled ? ActionResult.UserExit : ActionResult.Failure,
      abandoned: abandoned || !ended,
    };
  } finally {
    open = false;
    clearTimeout(timer);
    clearInterval(poll);
    cancelled?.removeEventListener("abort", onCancel);
    release?.();
  }
}
