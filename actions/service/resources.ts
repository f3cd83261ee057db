/**
 * A service is three kinds of resource, so that an administrator's change to one setting keeps
 * that setting alone from being undone. `password` and `timeout` only reach `write`: what is stored
 * comes from `read`.
 */
import { defineResource, type Json, type Session } from "../../runtime/index.js";
import { bringTo, managerOf, pause } from "./control.js";
import { SERVICE_KIND } from "./fake-manager.js";
import { needsPassword } from "./logon.js";
import { serviceError, type Definition, type Settings } from "./manager.js";
import { emptyKey, isMarkedForDeletion, resourceTexts } from "./service-key.js";
import { ERROR_SERVICE_MARKED_FOR_DELETE } from "./winsvc.js";

/** With a pause of a tenth of a second between them. */
const CREATE_TRIES = 100;

/** A deleted service can be opened for as long as any program has a handle to it. */
export async function findService(
  session: Session,
  name: string,
): Promise<(Definition & Settings) | undefined> {
  const found = managerOf(session).query(name);
  const isDeleted = found?.start === "disabled" && (await isMarkedForDeletion(session, name));
  return isDeleted ? undefined : found;
}

/** As `findService`, in the form that puts it back exactly. */
async function storedService(
  session: Session,
  name: string,
): Promise<(Definition & Settings) | undefined> {
  const found = await findService(session, name);
  return found && { ...found, ...(await resourceTexts(session, name)) };
}

/** Only undo gives a service a user's account with no password. */
function warnOfPassword(session: Session, name: string, account = "", password?: string): void {
  if (password || !needsPassword(session, account)) return;
  session.warn(
    `The service ${name} runs as ${account} again, with no password. Enter it in the Services console.`,
  );
}

/** That the service exists, with this program. The rest of the state serves to make it. */
export const service = defineResource<Definition & { password?: string }>({
  kind: SERVICE_KIND,
  version: 1,
  hasFake: true,
  ignoreCase: true,
  compared: ({ command }) => /^"[^"]*"|^\S*/.exec(command)![0].toUpperCase(),
  async read(session, name) {
    const found = await storedService(session, name);
    return found && { ...found, security: managerOf(session).security(name) };
  },
  async write(session, name, state) {
    const manager = managerOf(session);
    if (!state) {
      await stopAll(session, name).catch((error: Error) =>
        session.warn(`${error.message} It is deleted when it stops, or when Windows restarts.`),
      );
      await emptyKey(session, name).catch((error: Error) =>
        session.log(`${error.message} Windows deletes it, and rollback cannot put it back.`),
      );
      return manager.remove(name);
    }
    const { password, ...definition } = state;
    if (await findService(session, name)) return manager.change(name, { command: state.command });
    for (let tries = 1; !manager.create(name, definition, password); tries++) {
      if (tries === CREATE_TRIES)
        throw serviceError("create", name, ERROR_SERVICE_MARKED_FOR_DELETE);
      await pause();
    }
    warnOfPassword(session, name, state.account, password);
  },
});

const partsOf = (id: string) => id.split("/") as [name: string, key: keyof Settings];

interface Setting extends Pick<Definition, "isMarkedDelayed"> {
  value: Settings[keyof Settings];
  password?: string;
}

/** Its id is `name/setting`. */
export const setting = defineResource<Setting>({
  kind: "msi-actions.service-setting",
  version: 1,
  hasFake: true,
  ignoreCase: true,
  compared: ({ value, password }) => ({ value, password }) as Json,
  async read(session, id) {
    const [name, key] = partsOf(id);
    const found = await storedService(session, name);
    const isMarkedDelayed = key === "start" ? found?.isMarkedDelayed : undefined;
    return found && { value: found[key], isMarkedDelayed };
  },
  async write(session, id, state) {
    const [name, key] = partsOf(id);
    if (!state || !(await findService(session, name))) return;
    const { value, isMarkedDelayed, password } = state;
    managerOf(session).change(name, { [key]: value, isMarkedDelayed }, password);
    if (key === "account") warnOfPassword(session, name, value as string, password);
  },
});

export interface Run {
  state: "stopped" | "starting" | "running" | "stopping";
  /** It tells the start that we made from any later one. */
  processId?: number;
  /** A service can run on after it is disabled. */
  disabled?: boolean;
  timeout?: number;
}

export const run = defineResource<Run>({
  kind: "msi-actions.service-run",
  version: 1,
  hasFake: true,
  ignoreCase: true,
  volatile: true,
  async read(session, name) {
    const [found, status] = [await findService(session, name), managerOf(session).status(name)];
    if (!found || !status) return undefined;
    const { state, processId } = status;
    return {
      state,
      processId: state === "stopped" ? undefined : processId,
      disabled: found.start === "disabled" || undefined,
    };
  },
  async write(session, name, wanted) {
    const manager = managerOf(session);
    const found = await findService(session, name);
    if (!wanted || !found) return;
    if (wanted.state === "stopped" || wanted.state === "stopping")
      return bringTo(session, name, "stopped", wanted.timeout);
    const isLifted = wanted.disabled && found.start === "disabled";
    if (isLifted) manager.change(name, { start: "manual" });
    try {
      await bringTo(session, name, "running", wanted.timeout);
    } finally {
      if (isLifted) manager.change(name, { start: "disabled" });
    }
  },
});

/** Each dependent is a change of its own, so that undo starts it again. */
export async function stopAll(session: Session, name: string, timeout?: number): Promise<string[]> {
  const dependents = managerOf(session).dependents(name);
  const stopped: string[] = [];
  for (const each of [...dependents, name]) {
    const now = await run.get(session, each);
    const isStopped = now?.state === "stopped";
    await run.set(session, each, isStopped ? now : { state: "stopped", timeout });
    if (!isStopped) stopped.unshift(each);
  }
  if (dependents.length > 0)
    session.log(`Stopping the service ${name} has also stopped ${dependents.join(", ")}.`);
  return stopped;
}
