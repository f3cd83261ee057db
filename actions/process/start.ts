/** Starting a program as a user, to outlive setup. */
import { quoteArgument } from "../../formats/text/command-line.js";
import { MachineError, type Session } from "../../runtime/index.js";
import { callsOf } from "../win32/dll.js";
import { win32Error } from "../win32/errors.js";
import { pack, unpack } from "../win32/layout.js";
import { withMemory, type Memory } from "../win32/memory.js";
import { startOnFake } from "./fake.js";
import { withHandles, type Handles } from "./handles.js";
import { identityOf, type Identity, type Wanted } from "./user-token.js";
import * as win from "./winapi.js";

export interface Start extends Wanted {
  path: string;
  args: readonly string[];
  workingFolder: string;
}

/** A local, domain or Entra account, as opposed to a service's. */
export const isPerson = (sid: string): boolean => /^S-1-(?:5-21|12-1)(?:-\d+){4}$/.test(sid);

export const commandLineOf = (path: string, args: readonly string[]): string =>
  [`"${path}"`, ...args.map(quoteArgument)].join(" ");

function hintFor(error: number, { workingFolder }: Start): string | undefined {
  if (error === win.ERROR_DIRECTORY) return `its working folder, ${workingFolder}, does not exist`;
  const needsRights = error === win.ERROR_ELEVATION_REQUIRED;
  return needsRights ? "its manifest asks for an administrator's rights" : undefined;
}

/** `work` gets an attribute list that names the parent, or NULL if there is none to name. */
function withParent(
  { native }: Handles,
  memory: Memory,
  parent: number | undefined,
  work: (list: number) => void,
): void {
  if (!parent) return work(0);
  const calls = callsOf(native, win.PROCESS_CALLS);
  const size: [number] = [0];
  const refusal = () => win32Error("name", "the parent of a process", native.lastError());
  calls.InitializeProcThreadAttributeList(0, 1, 0, size);
  const list = memory.allocate(size[0]);
  const value = memory.structure({ parent: "pointer" }, { parent });
  if (!calls.InitializeProcThreadAttributeList(list, 1, 0, size)) throw refusal();
  try {
    const attribute = win.PROC_THREAD_ATTRIBUTE_PARENT_PROCESS;
    // Without it, a start that was meant to have Explorer's token would have ours.
    if (!calls.UpdateProcThreadAttribute(list, 0, attribute, value, native.pointerSize, null, null))
      throw refusal();
    work(list);
  } finally {
    calls.DeleteProcThreadAttributeList(list);
  }
}

function create(handles: Handles, identity: Identity, start: Start, environment: number): void {
  const { native } = handles;
  const { path, args, workingFolder } = start;
  withMemory(native, (memory) =>
    withParent(handles, memory, identity.parent, (lpAttributeList) => {
      const size = memory.sizeOf(win.STARTUPINFOEXW);
      const startup = pack(win.STARTUPINFOEXW, native.pointerSize, {
        "StartupInfo.cb": lpAttributeList ? size : size - native.pointerSize,
        "StartupInfo.lpDesktop": memory.text(identity.desktop),
        lpAttributeList,
      });
      const flags =
        win.CREATE_NEW_CONSOLE |
        win.CREATE_UNICODE_ENVIRONMENT |
        win.CREATE_DEFAULT_ERROR_MODE |
        (lpAttributeList && win.EXTENDED_STARTUPINFO_PRESENT);
      const line = Buffer.from(`${commandLineOf(path, args)}\0`, "utf16le");
      const created = pack(win.PROCESS_INFORMATION, native.pointerSize, {});
      const rest = [path, line, null, null, 0, flags, environment, workingFolder, startup, created];
      const isStarted = identity.isInherited
        ? callsOf(native, win.PROCESS_CALLS).CreateProcessW(...rest)
        : callsOf(native, win.SECURITY_CALLS).CreateProcessAsUserW(identity.token, ...rest);
      if (!isStarted) {
        const error = native.lastError();
        throw win32Error("start", path, error, hintFor(error, start));
      }
      const { hProcess, hThread } = unpack(win.PROCESS_INFORMATION, native.pointerSize, created);
      for (const handle of [hProcess, hThread]) handles.keep(handle);
    }),
  );
}

function startOnWindows({ native, elevated }: Session, start: Start): string | undefined {
  return withHandles(native, (handles) => {
    const identity = identityOf(handles, start, elevated);
    if (typeof identity === "string") return identity;
    const calls = callsOf(native, win.ENVIRONMENT_CALLS);
    const environment: [number] = [0];
    if (!calls.CreateEnvironmentBlock(environment, identity.token, 0))
      throw win32Error("read the environment of", start.user, native.lastError());
    try {
      create(handles, identity, start, environment[0]);
      return undefined;
    } finally {
      calls.DestroyEnvironmentBlock(environment[0]);
    }
  });
}

/** Gives the reason if the program did not start. */
export async function startAsUser(session: Session, start: Start): Promise<string | undefined> {
  const { path, user, args } = start;
  const { fake } = session.native;
  try {
    if (!isPerson(user)) return "there is no user to run it as";
    if (!fake) return startOnWindows(session, start);
    if ((await session.files.stat(path))?.kind !== "file") return "there is no such file";
    if ((await session.files.stat(start.workingFolder))?.kind !== "folder")
      throw win32Error("start", path, win.ERROR_DIRECTORY, hintFor(win.ERROR_DIRECTORY, start));
    if (!session.elevated && user !== session.user.sid)
      return "only SYSTEM can start a program for another user";
    startOnFake(fake, path, { user, args });
    return undefined;
  } catch (error) {
    if (!(error instanceof MachineError)) throw error;
    if (error.code === "ENOENT" && error.path === path) return "there is no such file";
    return (error.path === path && error.detail) || error.message.replace(/\.$/, "");
  }
}
