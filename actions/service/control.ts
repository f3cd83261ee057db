/** Starting and stopping a service, and waiting until it has. */
import { MachineError, type Session } from "../../runtime/index.js";
import { fakeManager } from "./fake-manager.js";
import type { ServiceManager, Status } from "./manager.js";
import { windowsManager } from "./windows-manager.js";

export const USUAL_TIMEOUT = 60_000;
/** What undo gives a service that has hung in starting or stopping once already. */
const SECOND_TIMEOUT = 5_000;
const EXIT_TIMEOUT = 10_000;
const POLL_INTERVAL = 100;

export function managerOf(session: Session): ServiceManager {
  const { fake } = session.native;
  return fake ? fakeManager(session, fake) : windowsManager(session);
}

export const pause = (): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL));

const isSettled = (status?: Status): boolean =>
  status?.state !== "starting" && status?.state !== "stopping";

/** Does nothing if there is no such service. */
export async function bringTo(
  session: Session,
  name: string,
  wanted: "running" | "stopped",
  timeout?: number,
): Promise<void> {
  const manager = managerOf(session);
  const verb = wanted === "running" ? "start the service" : "stop the service";
  let status = manager.status(name);
  const limit = timeout ?? (isSettled(status) ? USUAL_TIMEOUT : SECOND_TIMEOUT);
  const end = Date.now() + limit;
  let hasAsked = false;
  let own = status?.isAlone && status.processId;
  for (; status && status.state !== wanted; status = manager.status(name)) {
    // A service that is starting may take a request to stop, and it may never get further.
    if (!hasAsked && (wanted === "stopped" ? status.state !== "stopping" : isSettled(status))) {
      if (wanted === "stopped")
        for (const other of manager.dependents(name)) await bringTo(session, other, wanted, limit);
      if (wanted === "running" ? manager.start(name) : manager.stop(name)) {
        [hasAsked, own] = [true, status.isAlone && status.processId];
        continue;
      }
    } else if (status.state === "stopped") {
      const detail = `it stopped as it started, with ${status.exit ?? "no error"}; see the event log`;
      throw new MachineError("EIO", verb, name, detail);
    }
    if (Date.now() >= end) {
      const detail = `it is still ${status.state} after ${limit / 1000} s; if it is only slow, raise timeout`;
      throw new MachineError("EIO", verb, name, detail);
    }
    if (timeout !== undefined) session.signal.throwIfAborted();
    await pause();
  }
  if (wanted === "running") return;
  // A service says that it has stopped while its process still holds its files.
  const last = Math.min(end, Date.now() + EXIT_TIMEOUT);
  while (own && manager.isAlive(own) && Date.now() < last) await pause();
}
