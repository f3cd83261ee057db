import { win32 } from "node:path";
import { InputError, type Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";
import { checkOptions, flag, text, texts } from "../options/check.js";
import { fullPath } from "../options/path.js";
import { commandLineOf, startAsUser } from "./start.js";

export interface LaunchProgramOptions {
  /** Each reaches the program as one argument. */
  args?: readonly string[];
  /** Default: the program's own folder. */
  workingFolder?: string;
  /** Starts it in a silent install too, as a program that updates itself wants. Default: false. */
  evenIfSilent?: boolean;
}

const BASIC_UI = 3;
const COMMAND_LINE_LIMIT = 32_766;

/**
 * Starts a program as the installing user, never elevated, and tells whether it started. The program
 * outlives setup. A silent install starts nothing unless asked to, and a failure is a warning.
 *
 * @example
 * await launchProgram(session, session.data.program, { args: ["--welcome"] });
 */
export async function launchProgram(
  session: Session,
  program: string,
  options: LaunchProgramOptions = {},
): Promise<boolean> {
  checkSession("launchProgram", session);
  const path = fullPath(session, program, "launchProgram");
  const place = `Cannot launch ${path}`;
  checkOptions(place, options, { args: texts(), workingFolder: text(), evenIfSilent: flag() });
  const { args = [], workingFolder: folder = win32.dirname(path) } = options;
  // Windows would hand a batch file to a shell, which reads its arguments as commands.
  if (!/\.(?:exe|com)$/i.test(path))
    throw new InputError(`${place}: it is no .exe file. For a document, use openDocument.`);
  if (commandLineOf(path, args).length > COMMAND_LINE_LIMIT) {
    throw new InputError(
      `${place}: args make its command line longer than ${COMMAND_LINE_LIMIT} characters. Pass long data in a file.`,
    );
  }
  const workingFolder = fullPath(session, folder, `${place}: workingFolder`);
  if (!(session.uiLevel >= BASIC_UI) && !options.evenIfSilent) {
    const reason = session.uiLevel ? "the install is silent" : "the install may be silent";
    session.log(`${path} is not started: ${reason}.`);
    return false;
  }
  const start = { path, args, workingFolder, user: session.user.sid, orDesktopOwner: true };
  const failure = await startAsUser(session, start);
  if (failure) session.warn(`${path} is not started: ${failure}.`);
  else if (session.mode !== "deferred" || session.rollbackDisabled) session.log(`Started ${path}`);
  else session.warn(`Started ${path}, which a rollback would not close. Use execute: "commit".`);
  return !failure;
}
