/** The fake machine's processes: under each program's path, an array of them. */
import { win32 } from "node:path";
import type { FakeStates, Session } from "../../runtime/index.js";
import type { Running, RunningPrograms } from "./running.js";

const PROCESSES = "msi-actions.process";
const FIRST_PID = 1000;

interface FakeProcess {
  user: string;
  args: readonly string[];
  ignoresClose?: boolean;
  service?: boolean;
}

export function startOnFake(fake: FakeStates, path: string, process: FakeProcess): void {
  fake.set(PROCESSES, path, [...(fake.get<FakeProcess[]>(PROCESSES, path) ?? []), process]);
}

export function fakePrograms(session: Session, fake: FakeStates): RunningPrograms {
  let pid = FIRST_PID;
  const all = fake.ids(PROCESSES).flatMap((path) => {
    const alive = new Set(fake.get<FakeProcess[]>(PROCESSES, path));
    return [...alive].map((process): Running & FakeProcess => ({
      ...process,
      ...{ path, pid: (pid += 4), parent: 0, logon: 1, isService: !!process.service },
      isAlive: () => alive.has(process),
      end() {
        alive.delete(process);
        fake.set(PROCESSES, path, alive.size > 0 ? [...alive] : undefined);
        return true;
      },
    }));
  });
  const isSeen = ({ user }: Running): boolean => session.elevated || user === session.user.sid;
  return {
    realPath: (path) => path,
    find: (matches) => ({
      found: all.filter((one) => one.isAlive() && isSeen(one) && matches(one.path)),
      hidden: all
        .filter((one) => !isSeen(one) && !one.isService)
        .map(({ path }) => win32.basename(path)),
    }),
    ask(processes) {
      // Only the installing user's desktop is in reach.
      const asked = all.filter((one) => processes.includes(one) && one.user === session.user.sid);
      for (const process of asked) if (!process.ignoresClose) process.end();
      return asked.length > 0;
    },
    isInUse: () => false,
    until: async () => undefined,
    release: () => undefined,
  };
}
