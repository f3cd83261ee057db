import { InputError, type Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";
import { checkOptions, flag, milliseconds, text, texts } from "../options/check.js";
import { fakePrograms } from "./fake.js";
import { note } from "./note.js";
import type { Running, RunningPrograms } from "./running.js";
import { Targets } from "./targets.js";
import { windowsPrograms } from "./windows-running.js";

export interface CloseProgramsOptions {
  /** Closes every program whose file lies in this folder, or below it. */
  folder?: string;
  /** Closes the programs with these full paths. */
  files?: readonly string[];
  /** Milliseconds that they have for closing by themselves. Default: 10,000. */
  timeout?: number;
  /** Ends those that are still running then. Default: true. */
  force?: boolean;
  /** Notes what is closed, for `restartAction` or `restartPrograms` to start again. Default: false. */
  restart?: boolean;
}

export interface ClosedProgram {
  path: string;
  pid: number;
  /** The SID of its account, if Windows tells it. */
  user?: string;
  /** It was ended, and did not close by itself. */
  forced: boolean;
}

const DEFAULT_TIMEOUT_MS = 10_000;
/** For an ended process to go, and for its file to be free. */
const RELEASE_MS = 10_000;
/** A watchdog, or a program that is closing, may start another. */
const ROUNDS = 3;

const nameOf = ({ path, pid }: Running): string => `${path} (process ${pid})`;

/** Ending a service would only set off its recovery. */
function isOfService(process: Running, all: readonly Running[]): boolean {
  let next: Running | undefined = process;
  // Ids are reused, so the line of parents can go in a circle.
  for (let steps = 0; next && !next.isService && steps < all.length; steps++)
    next = all.find(({ pid }) => pid === next!.parent);
  return !!next?.isService;
}

/** Gives those that it had to end. */
async function close(
  programs: RunningPrograms,
  processes: readonly Running[],
  deadline: number,
  force: boolean,
): Promise<Running[]> {
  const left = (): number => deadline - Date.now();
  const haveGone = (some: readonly Running[]) => () => !some.some((one) => one.isAlive());
  if (left() > 0 && programs.ask(processes, left()))
    await programs.until(haveGone(processes), left());
  const ended = force ? processes.filter((one) => one.isAlive() && one.end()) : [];
  await programs.until(haveGone(ended), RELEASE_MS);
  return ended;
}

async function closeAll(
  session: Session,
  programs: RunningPrograms,
  { folder, files = [], timeout = DEFAULT_TIMEOUT_MS, force = true, restart }: CloseProgramsOptions,
): Promise<ClosedProgram[]> {
  const targets = new Targets(session, programs, folder, files);
  const [deadline, met, closed] = [Date.now() + timeout, [] as Running[], [] as ClosedProgram[]];
  for (let round = 0; ; round++) {
    const { found, hidden } = programs.find((path) => targets.has(path));
    const fresh = found.filter(({ pid }) => !met.some((other) => other.pid === pid));
    met.push(...fresh);
    const processes = fresh.filter((process) => !isOfService(process, met));
    for (const service of fresh.filter((process) => !processes.includes(process)))
      session.log(`${nameOf(service)} belongs to a service, and is not closed.`);
    for (const name of round === 0 ? await targets.namesAmong(hidden) : [])
      session.warn(
        `Another account runs ${name}, which only a deferred "system" action can close.`,
      );
    if (processes.length === 0) break;
    if (round === ROUNDS) {
      session.warn(`${processes[0]!.path} is still running: something keeps starting it.`);
      break;
    }

    const ended = await close(programs, processes, deadline, force);
    // A program starts its own children again.
    const roots = processes.filter(
      (process) => !process.isAlive() && !met.some(({ pid }) => pid === process.parent),
    );
    const noted = roots.flatMap(({ path, user, logon }) => (user ? { path, user, logon } : []));
    if (restart && round === 0) note(session, noted);
    for (const process of processes) {
      const [{ path, pid, user }, forced] = [process, ended.includes(process)];
      if (process.isAlive()) {
        const reason = force ? "this account cannot end it" : "it did not close when asked";
        session.warn(`${nameOf(process)} is still running: ${reason}.`);
        continue;
      }
      closed.push({ path, pid, user, forced });
      if (forced) session.log(`Ended ${nameOf(process)}. What it had not saved is lost.`);
      else session.log(`Closed ${nameOf(process)}.`);
    }
  }

  const running = met.filter((one) => one.isAlive()).map(({ path }) => path.toUpperCase());
  const freed = [...new Set([...closed.map(({ path }) => path), ...targets.files])].filter(
    (path) => closed.length > 0 && !running.includes(path.toUpperCase()),
  );
  // Our own handles to the processes must not be what holds their files.
  programs.release();
  const inUse = (): string[] => freed.filter((path) => programs.isInUse(path));
  await programs.until(() => inUse().length === 0, RELEASE_MS);
  for (const path of inUse()) session.warn(`${path} is still in use.`);
  return closed;
}

/**
 * Closes the programs that run from a folder or from given files: it asks them, waits, ends them,
 * and waits until their files are free. It gives what it closed. Unlike other operations it may run
 * in an immediate action, and so before InstallValidate looks for files in use.
 *
 * @example
 * await closePrograms(session, { folder: session.data.folder });
 */
export async function closePrograms(
  session: Session,
  options: CloseProgramsOptions,
): Promise<ClosedProgram[]> {
  checkSession("closePrograms", session);
  checkOptions("closePrograms", options, {
    folder: text(),
    files: texts(),
    timeout: milliseconds(),
    force: flag(),
    restart: flag(),
  });
  if (options.folder === undefined && options.files === undefined)
    throw new InputError("closePrograms has nothing to close. Give it a folder or files.");
  const { fake } = session.native;
  const programs = fake ? fakePrograms(session, fake) : windowsPrograms(session);
  try {
    return await closeAll(session, programs, options);
  } finally {
    programs.release();
  }
}
