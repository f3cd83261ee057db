/** Finding and closing processes on Windows. */
import type { Native, Session } from "../../runtime/index.js";
import { callsOf } from "../win32/dll.js";
import { withPrivilege } from "../win32/privilege.js";
import { Handles, withHandles, type ListedProcess } from "./handles.js";
import type { Running, RunningPrograms } from "./running.js";
import * as win from "./winapi.js";

const PATH_LENGTH = 32_768;
const POLL_MS = 50;
/** For one window's answer. One that asks its user a question gives none. */
const ANSWER_MS = 2000;
/** Windows change places while they are walked, so a walk need not end by itself. */
const WINDOW_LIMIT = 65_536;

/** The top-level windows of these processes, by process. */
function windowsOf(native: Native, pids: readonly number[]): number[][] {
  const { FindWindowExW, GetWindowThreadProcessId, IsWindow } = callsOf(native, win.WINDOW_CALLS);
  const found = new Map(pids.map((pid) => [pid, new Set<number>()]));
  for (let [window, count] = [0, 0]; count < WINDOW_LIMIT; count++) {
    const [last, pid] = [window, [0] as [number]];
    window = FindWindowExW(0, last, null, null);
    // No window follows one that has just been destroyed, so the walk then starts again.
    if (!window && (!last || IsWindow(last))) break;
    if (window && GetWindowThreadProcessId(window, pid)) found.get(pid[0])?.add(window);
  }
  return [...found.values()].map((windows) => [...windows]);
}

/** A tray program only hides at WM_CLOSE, so each is first told what Restart Manager would tell it. */
function ask(native: Native, processes: readonly Running[], milliseconds: number): boolean {
  const calls = callsOf(native, win.WINDOW_CALLS);
  const deadline = Date.now() + milliseconds;
  const ownerOf = (window: number): number => calls.GetWindow(window, win.GW_OWNER);
  /** Undefined if the window gives no answer. */
  function send(window: number, message: number, word: number): number | undefined {
    const [answer, left] = [[0] as [number], Math.min(ANSWER_MS, deadline - Date.now())];
    const more = [win.ENDSESSION_CLOSEAPP, win.SMTO_ABORTIFHUNG, left, answer];
    const isAnswered = left > 0 && calls.SendMessageTimeoutW(window, message, word, ...more);
    return isAnswered ? answer[0] : undefined;
  }
  /** False if nothing reached it: Windows keeps our messages from an elevated program. */
  function askOne(windows: readonly number[]): boolean {
    const answered: number[] = [];
    const agrees = windows.every((window) => {
      const answer = send(window, win.WM_QUERYENDSESSION, 0);
      if (answer !== undefined) answered.push(window);
      // A silent window that shows may be asking its user. A hidden one is on a thread that reads no messages.
      return answer ?? !calls.IsWindowVisible(window);
    });
    for (const window of answered) send(window, win.WM_ENDSESSION, Number(agrees));
    // A main window that keeps off the taskbar has a hidden owner, where a dialog has one that shows.
    const main = windows.filter(
      (window) => calls.IsWindowVisible(window) && !calls.IsWindowVisible(ownerOf(window)),
    );
    // A program that its user chooses to keep open still needs its hidden windows.
    const closing = main.length > 0 ? main : windows.filter((window) => !ownerOf(window));
    const posted = closing.filter((window) => calls.PostMessageW(window, win.WM_CLOSE, 0, 0));
    return answered.length + posted.length > 0;
  }
  const pids = processes.map(({ pid }) => pid);
  return windowsOf(native, pids).map(askOne).includes(true);
}

const isService = ({ parent }: ListedProcess, all: readonly ListedProcess[]): boolean =>
  all.some(({ pid, name }) => pid === parent && /^services\.exe$/i.test(name));

export function windowsPrograms({ native, signal }: Session): RunningPrograms {
  const calls = callsOf(native, win.PROCESS_CALLS);
  // While its handle is open, no other process can get a process's id.
  const held = new Handles(native);
  const room = Buffer.alloc(2 * PATH_LENGTH);
  const textOf = (length: number): string | undefined =>
    length > 0 && length < PATH_LENGTH ? room.toString("utf16le", 0, 2 * length) : undefined;
  const open = (handles: Handles, path: string, access: number, flags: number): number => {
    const long = path.startsWith("\\\\") ? `\\\\?\\UNC${path.slice(1)}` : `\\\\?\\${path}`;
    const share = win.FILE_SHARE_VALID_FLAGS;
    return handles.keep(calls.CreateFileW(long, access, share, null, win.OPEN_EXISTING, flags, 0));
  };
  const withDebugRight = <Result>(work: () => Result): Result =>
    withPrivilege(native, "SeDebugPrivilege", work);

  function pathOf(process: number): string | undefined {
    const length: [number] = [PATH_LENGTH];
    const path = calls.QueryFullProcessImageNameW(process, 0, room, length) && textOf(length[0]);
    if (!path || !/^[a-z]:.*~/i.test(path)) return path || undefined;
    return textOf(calls.GetLongPathNameW(path, room, PATH_LENGTH)) ?? path;
  }

  function describe(listed: ListedProcess, all: readonly ListedProcess[], handle: number) {
    const token = held.token(handle, win.TOKEN_QUERY);
    const { pid, parent } = listed;
    return {
      pid,
      parent,
      user: held.userOf(token),
      logon: held.numberOf(token, win.TokenSessionId),
      isService: isService(listed, all),
      isAlive: () => calls.WaitForSingleObject(handle, 0) === win.WAIT_TIMEOUT,
      end() {
        const ending = withDebugRight(() => held.process(pid, win.PROCESS_TERMINATE));
        return !!ending && !!calls.TerminateProcess(ending, 1);
      },
    };
  }

  function find(matches: (path: string) => boolean): ReturnType<RunningPrograms["find"]> {
    const [all, own] = [held.list(), calls.GetCurrentProcessId()];
    // A Type 18 launcher lies in the product's own folder.
    const launcher = all.find(({ pid }) => pid === own)?.parent;
    const [found, hidden] = [[] as Running[], [] as string[]];
    for (const listed of all.filter(({ pid }) => pid !== own && pid !== launcher)) {
      const access = win.PROCESS_QUERY_LIMITED_INFORMATION | win.SYNCHRONIZE;
      const handle = held.process(listed.pid, access);
      const isDenied = !handle && native.lastError() === win.ERROR_ACCESS_DENIED;
      if (isDenied && !isService(listed, all)) hidden.push(listed.name);
      const path = handle ? pathOf(handle) : undefined;
      if (path && matches(path)) found.push({ ...describe(listed, all, handle), path });
    }
    return { found: found.filter((process) => process.isAlive()), hidden };
  }

  return {
    realPath: (path) =>
      withHandles(native, (handles) => {
        const file = open(handles, path, 0, win.FILE_FLAG_BACKUP_SEMANTICS);
        const real = file && textOf(calls.GetFinalPathNameByHandleW(file, room, PATH_LENGTH, 0));
        return real ? real.replace(/^\\\\\?\\UNC/, "\\").replace(/^\\\\\?\\/, "") : path;
      }),
    find: (matches) => withDebugRight(() => find(matches)),
    ask: (processes, milliseconds) => ask(native, processes, milliseconds),
    isInUse: (path) =>
      withHandles(
        native,
        (handles) =>
          !open(handles, path, win.GENERIC_WRITE, win.FILE_FLAG_OPEN_REPARSE_POINT) &&
          native.lastError() === win.ERROR_SHARING_VIOLATION,
      ),
    async until(isDone, milliseconds) {
      for (const deadline = Date.now() + milliseconds; !isDone() && Date.now() < deadline;) {
        await new Promise((resolve) => setTimeout(resolve, POLL_MS));
        signal.throwIfAborted();
      }
    },
    release: () => held.close(),
  };
}
