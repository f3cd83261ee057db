import type { Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";
import { checkOptions, milliseconds } from "../options/check.js";
import { requireElevation } from "../win32/errors.js";
import { existing } from "./configure.js";
import { managerOf, USUAL_TIMEOUT } from "./control.js";
import { keptOf } from "./kept.js";
import { needsPassword } from "./logon.js";
import type { Settings } from "./manager.js";
import { placeOf } from "./options.js";
import { findService, run, service, stopAll } from "./resources.js";
import { emptyKey } from "./service-key.js";

export interface ServiceWaitOptions {
  /** How long to wait for the service, in milliseconds. Default: a minute. */
  timeout?: number;
}

/** What {@link getService} gives. */
export interface ServiceInfo extends Settings {
  name: string;
  /** False only when it has stopped. */
  running: boolean;
}

function timeoutOf(session: Session, verb: string, name: string, options: ServiceWaitOptions) {
  checkOptions(placeOf(name), options, { timeout: milliseconds() });
  requireElevation(session, `${verb} the service`, name);
  return options.timeout ?? USUAL_TIMEOUT;
}

/**
 * A service's settings and whether it runs, or undefined if there is none. It needs no elevation.
 *
 * @example
 * if ((await getService(session, "W3SVC"))?.running) session.log("IIS is running.");
 */
export async function getService(session: Session, name: string): Promise<ServiceInfo | undefined> {
  checkSession("getService", session);
  placeOf(name);
  const found = await findService(session, name);
  if (!found) return undefined;
  const { command, displayName, description, start, account, dependencies } = found;
  const { recovery, privileges, sidType, shutdownSeconds } = found;
  const running = managerOf(session).status(name)?.state !== "stopped";
  return {
    ...{ name, command, displayName, description, start, account, dependencies },
    ...{ recovery, privileges, sidType, shutdownSeconds, running },
  };
}

/**
 * Starts a service, and waits until it runs. Rollback stops it again.
 *
 * @example
 * await startService(session, "Acme", { timeout: 120_000 });
 */
export async function startService(
  session: Session,
  name: string,
  options: ServiceWaitOptions = {},
): Promise<void> {
  checkSession("startService", session);
  const timeout = timeoutOf(session, "start", name, options);
  await session.operation({ name: "startService", subject: name, adds: true }, async () => {
    const { start } = await existing(session, "start", name);
    const kept = await keptOf(session, name);
    if (kept.running === false || (start === "disabled" && kept.start === "disabled"))
      return session.log(`The service ${name} is not started: it was stopped or disabled before.`);
    const now = await run.get(session, name);
    await run.set(session, name, now?.state === "running" ? now : { state: "running", timeout });
  });
}

/**
 * Stops a service and those that need it, and waits until they have. Rollback starts them again.
 * It gives the names of those that ran, in the order in which to start them.
 *
 * @example
 * const stopped = await stopService(session, "Spooler");
 */
export async function stopService(
  session: Session,
  name: string,
  options: ServiceWaitOptions = {},
): Promise<string[]> {
  checkSession("stopService", session);
  const timeout = timeoutOf(session, "stop", name, options);
  return session.operation({ name: "stopService", subject: name, adds: true }, async () => {
    await existing(session, "stop", name);
    return stopAll(session, name, timeout);
  });
}

/**
 * Stops and deletes a service, if it is there. Rollback and uninstall put it back.
 *
 * @example
 * await removeService(session, "AcmeLegacy");
 */
export async function removeService(
  session: Session,
  name: string,
  options: ServiceWaitOptions = {},
): Promise<void> {
  checkSession("removeService", session);
  const timeout = timeoutOf(session, "remove", name, options);
  await session.operation({ name: "removeService", subject: name, adds: true }, async () => {
    const found = await findService(session, name);
    if (found) {
      if (needsPassword(session, found.account)) {
        session.warn(
          `The service ${name} runs as ${found.account}, whose password cannot be read, and so not put back.`,
        );
      }
      await stopAll(session, name, timeout);
      await emptyKey(session, name);
    }
    await service.remove(session, name);
  });
}
