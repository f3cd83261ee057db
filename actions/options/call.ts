/** Checks how an operation was called. `ca` checks no types, so these mistakes get this far. */
import { InputError, type Session } from "../../runtime/index.js";

export function checkSession(operation: string, session: Session): void {
  const given = session as Partial<Session> | null | undefined;
  if (given?.files && given.registry) return;
  throw new InputError(
    `${operation} takes the action's whole session first. Call it as ${operation}(session, …).`,
  );
}

/** For an operation that has always passed over other keys, so that a caller may rely on that. */
export function warnOfUnknownOptions<Options extends object>(
  operation: string,
  session: Session,
  options: Options | undefined,
  known: readonly (keyof Options & string)[],
): void {
  for (const name of typeof options === "object" ? Object.keys(options ?? {}) : []) {
    if ((known as readonly string[]).includes(name)) continue;
    session.warn(
      `${operation} has no option ${JSON.stringify(name.slice(0, 200))}, and passes over it. ` +
        `The options are ${known.join(", ")}.`,
    );
  }
}
