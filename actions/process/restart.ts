import { win32 } from "node:path";
import {
  customAction,
  type Account,
  type CustomAction,
  type Session,
} from "../../runtime/index.js";
import { checkSession } from "../options/call.js";
import { checkOptions, oneOf, texts } from "../options/check.js";
import { CLOSED, note, notedIn, type Noted } from "./note.js";
import { isPerson, startAsUser } from "./start.js";

export interface RestartOptions {
  /** The file names of the programs to start again, such as `notes.exe`. Default: all. */
  only?: readonly string[];
  /** What each is started with. Default: none, whatever it had before. */
  args?: readonly string[];
}

const stemOf = (name: string): string => name.toUpperCase().replace(/\.EXE$/, "");

/**
 * Starts again what this action's `closePrograms` has noted, each as its user and never elevated.
 * It is meant as the action's `commit` and `rollback` handler.
 *
 * @example
 * customAction({ data, commit: restartPrograms, rollback: restartPrograms }, async (session) => {
 *   await closePrograms(session, { folder: session.data.folder, restart: true });
 * });
 */
export async function restartPrograms(
  session: Session,
  options: RestartOptions = {},
): Promise<void> {
  checkSession("restartPrograms", session);
  checkOptions("restartPrograms", options, { only: texts(), args: texts() });
  const { only, args = [] } = options;
  const isChosen = ({ path, user }: Noted): boolean =>
    isPerson(user) && (only?.some((name) => stemOf(name) === stemOf(win32.basename(path))) ?? true);
  const once = new Map(notedIn(session).map((one) => [JSON.stringify(one).toUpperCase(), one]));
  session.state.set(CLOSED, undefined);
  const isCommit = session.mode === "commit";
  if (isCommit && session.event === "uninstall") return;
  if (once.size > 0 && !session.product.code)
    return session.log("A row that is wired by hand starts no program again.");
  for (const program of [...once.values()].filter(isChosen)) {
    const { path } = program;
    // The old version's commit may come before the new version's files, or after them.
    if (isCommit && session.event === "replaced" && !(await session.files.exists(path))) continue;
    const failure =
      isCommit && session.rollbackDisabled
        ? "with rollback disabled, commit code runs before the files are installed"
        : await startAsUser(session, { ...program, args, workingFolder: win32.dirname(path) });
    if (failure) session.warn(`${path} is not started again: ${failure}.`);
    else session.log(`Started ${path} again.`);
  }
}

/**
 * Makes the action that starts again, after commit or rollback, what `closePrograms` has noted in an
 * immediate action. Export it. With `as: "user"` it starts only the installing user's programs.
 *
 * @example
 * export const restart = restartAction({ args: ["--restarted"] });
 */
export function restartAction(options: RestartOptions & { as?: Account } = {}): CustomAction {
  const rules = { only: texts(), args: texts(), as: oneOf("system", "user") };
  checkOptions("restartAction", options, rules);
  const { as, ...rest } = options;
  const again = (session: Session): Promise<void> => restartPrograms(session, rest);
  return customAction(
    {
      as,
      on: ["install", "upgrade", "repair", "modify", "uninstall"],
      condition: CLOSED,
      data: { closed: `[${CLOSED}]` },
      // Rollback runs backwards, so from here it comes after the files are back.
      before: "ProcessComponents",
      onError: "continue",
      commit: again,
      rollback: again,
    },
    (session) => note(session, JSON.parse(session.data.closed || "[]") as Noted[]),
  );
}
