/** Finding a user's token with no administrator's rights, whoever the host runs as. */
import { sidBytes } from "../account/sid.js";
import { SYSTEM } from "../account/well-known.js";
import { callsOf } from "../win32/dll.js";
import { win32Error } from "../win32/errors.js";
import { withMemory } from "../win32/memory.js";
import { withPrivilege } from "../win32/privilege.js";
import type { Handles } from "./handles.js";
import * as win from "./winapi.js";

const MEDIUM_INTEGRITY = "S-1-16-8192";

export interface Identity {
  token: number;
  /** The token is that of the new process's parent, which hands it down unasked. */
  isInherited: boolean;
  /** The process to start it from, in place of the host. */
  parent?: number;
  desktop?: string;
}

export interface Wanted {
  /** A SID. */
  user: string;
  /** The Remote Desktop session to prefer. Default: setup's own. */
  logon?: number;
  /** The desktop's owner will do, as when an administrator has elevated setup for them. */
  orDesktopOwner?: boolean;
}

/** Unknown counts as yes. */
const isElevated = (handles: Handles, token: number): boolean =>
  handles.numberOf(token, win.TokenElevation) !== 0;

/** As the launcher does it for `as: "user"`. */
function lowered(handles: Handles, token: number, user: string): number {
  const { native } = handles;
  const calls = callsOf(native, win.SECURITY_CALLS);
  function check(result: number): void {
    if (!result) throw win32Error("drop the administrator's rights of", user, native.lastError());
  }
  const [made, descriptor, list] = [[0], [0], [0]] as [[number], [number], [number]];
  const flags = win.LUA_TOKEN | win.DISABLE_MAX_PRIVILEGE;
  check(calls.CreateRestrictedToken(token, flags, 0, null, 0, null, 0, null, made));
  const lower = handles.keep(made[0]);
  // An elevated token grants its new objects to Administrators, which would lock the program out.
  const sddl = `D:(A;;GA;;;SY)(A;;GA;;;${user})S:(ML;;NW;;;ME)`;
  const parse = calls.ConvertStringSecurityDescriptorToSecurityDescriptorW;
  check(parse(sddl, win.SDDL_REVISION_1, descriptor, null));
  try {
    withMemory(native, (memory) => {
      const sid = sidBytes(MEDIUM_INTEGRITY);
      const label = { Sid: memory.bytes(sid), Attributes: win.SE_GROUP_INTEGRITY };
      const level = memory.structure(win.SID_AND_ATTRIBUTES, label);
      const levelSize = memory.sizeOf(win.SID_AND_ATTRIBUTES) + sid.length;
      check(calls.SetTokenInformation(lower, win.TokenIntegrityLevel, level, levelSize));
      check(calls.GetSecurityDescriptorDacl(descriptor[0], [0], list, [0]));
      const access = memory.structure(win.TOKEN_DEFAULT_DACL, { DefaultDacl: list[0] });
      check(calls.SetTokenInformation(lower, win.TokenDefaultDacl, access, native.pointerSize));
      const parts = win.DACL_SECURITY_INFORMATION | win.LABEL_SECURITY_INFORMATION;
      check(calls.SetKernelObjectSecurity(lower, parts, descriptor[0]));
    });
  } finally {
    callsOf(native, win.PROCESS_CALLS).LocalFree(descriptor[0]);
  }
  return lower;
}

/** The preferred one first, then those that are in use. */
function logonSessions({ native }: Handles, preferred?: number): number[] {
  const calls = callsOf(native, win.SESSION_CALLS);
  const [list, count] = [[0], [0]] as [[number], [number]];
  if (!calls.WTSEnumerateSessionsW(0, 0, 1, list, count)) return [];
  const sessions = withMemory(native, (memory) =>
    Array.from({ length: count[0] }, (_, index) =>
      memory.readStructure(win.WTS_SESSION_INFOW, list[0], index),
    ),
  );
  calls.WTSFreeMemory(list[0]);
  const rank = ({ SessionId, State }: (typeof sessions)[number]): number =>
    SessionId === preferred ? 0 : State === win.WTSActive ? 1 : 2;
  return sessions.sort((a, b) => rank(a) - rank(b)).map(({ SessionId }) => SessionId);
}

/** The token of whoever is logged on in a session, or 0. */
function tokenIn(handles: Handles, logon: number): number {
  const { native } = handles;
  const out: [number] = [0];
  if (callsOf(native, win.SESSION_CALLS).WTSQueryUserToken(logon, out)) return handles.keep(out[0]);
  const error = native.lastError();
  if (error !== win.ERROR_PRIVILEGE_NOT_HELD) return 0;
  throw win32Error("ask who is logged on in", `session ${logon}`, error, "it takes SeTcbPrivilege");
}

/** `here` is the session that setup runs in. */
function fromLogon(handles: Handles, wanted: Wanted, here?: number): Identity | undefined {
  const { native } = handles;
  const token = withPrivilege(native, "SeTcbPrivilege", () => {
    for (const logon of logonSessions(handles, wanted.logon ?? here)) {
      const found = tokenIn(handles, logon);
      if (handles.userOf(found) === wanted.user) return found;
    }
    return wanted.orDesktopOwner && here ? tokenIn(handles, here) : 0;
  });
  const user = handles.userOf(token);
  if (!user) return undefined;
  // The host is in a job, and a job holds the processes of one session only. The launcher is not.
  const own = callsOf(native, win.PROCESS_CALLS).GetCurrentProcessId();
  const launcher = handles.list().find(({ pid }) => pid === own)?.parent;
  return {
    token: isElevated(handles, token) ? lowered(handles, token, user) : token,
    isInherited: false,
    parent: launcher && handles.process(launcher, win.PROCESS_CREATE_PROCESS),
    desktop: "winsta0\\default",
  };
}

/** An administrator may not give a process another's token, but may start it from Explorer. */
function fromShell(handles: Handles, { user, orDesktopOwner }: Wanted): Identity | undefined {
  const { GetShellWindow, GetWindowThreadProcessId } = callsOf(handles.native, win.WINDOW_CALLS);
  const [window, pid] = [GetShellWindow(), [0] as [number]];
  if (!window || !GetWindowThreadProcessId(window, pid)) return undefined;
  const rights = win.PROCESS_CREATE_PROCESS | win.PROCESS_QUERY_LIMITED_INFORMATION;
  // The access list of another user's Explorer does not name the administrators.
  const parent = withPrivilege(handles.native, "SeDebugPrivilege", () =>
    handles.process(pid[0], rights),
  );
  const access = win.TOKEN_QUERY | win.TOKEN_DUPLICATE | win.TOKEN_IMPERSONATE;
  const token = parent && handles.token(parent, access);
  if (!token || isElevated(handles, token)) return undefined;
  const isWanted = orDesktopOwner || handles.userOf(token) === user;
  return isWanted ? { token, isInherited: true, parent } : undefined;
}

/** Gives the reason if there is none. `elevated` is said of the host. */
export function identityOf(handles: Handles, wanted: Wanted, elevated: boolean): Identity | string {
  const own = handles.ownToken();
  const self = handles.userOf(own);
  const here = handles.numberOf(own, win.TokenSessionId);
  if (self === SYSTEM) return fromLogon(handles, wanted, here) ?? "its user is not logged on";
  // A token whose rights the launcher has dropped also lacks privileges that every user has.
  const isFull = handles.numberOf(own, win.TokenElevationType) === win.TokenElevationTypeFull;
  const shell = elevated || isFull ? fromShell(handles, wanted) : undefined;
  if (shell) return shell;
  if (self !== wanted.user) return "only SYSTEM can start a program for another user";
  return { token: elevated ? lowered(handles, own, self) : own, isInherited: !elevated };
}
