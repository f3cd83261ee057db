import { InputError, type Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";
import { ADMINISTRATORS, principalOf } from "./accounts.js";
import { checkOptions, type TaskOptions } from "./options.js";
import { taskXml } from "./task-xml.js";

/**
 * Registers a scheduled task. Rollback and uninstall remove it, and put back one that it replaced.
 *
 * @example
 * await scheduleTask(session, {
 *   name: "Acme\\Sync",
 *   program: session.data.program,
 *   triggers: [{ at: "logon" }, { everyMinutes: 15 }],
 *   runAs: "anyUser",
 * });
 */
export async function scheduleTask(session: Session, options: TaskOptions): Promise<void> {
  checkSession("scheduleTask", session);
  const place = `The task ${options?.name}`;
  checkOptions(options, place);
  const { name, triggers, expires } = options;
  const principal = principalOf(options.runAs, session.user.sid, place);
  if (principal.sid === ADMINISTRATORS && !options.elevated)
    throw new InputError(
      `${place}: Windows runs a task for Administrators only with full rights. Add elevated: true.`,
    );
  if (expires && triggers.length === 0)
    throw new InputError(`${place}: only triggers expire. Add one, or leave out expires.`);
  if (expires && triggers.some((each) => "from" in each && each.from && each.from >= expires))
    throw new InputError(
      `${place}: it expires at ${expires.toISOString()}, before a trigger starts. Make from earlier.`,
    );
  if (
    principal.kind !== "service" &&
    triggers.some((each) => "at" in each && each.at === "startup")
  )
    throw new InputError(
      `${place}: nobody is logged on at start-up. Use runAs: "system", or at: "logon".`,
    );
  if (expires && expires.getTime() <= Date.now())
    return session.log(`${place} expired at ${expires.toISOString()}, and is not scheduled.`);
  await session.tasks.set(name, taskXml(options, principal));
}

/**
 * Deletes a scheduled task, if it is there. Rollback and uninstall put it back.
 *
 * @example
 * await removeTask(session, "Acme\\Old updater");
 */
export async function removeTask(session: Session, name: string): Promise<void> {
  checkSession("removeTask", session);
  await session.tasks.remove(name);
}
