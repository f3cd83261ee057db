/** Wine has one user, one session and no Explorer, so those paths run on a stand-in. */
import assert from "node:assert/strict";
import { describe, expect, test } from "vitest";
import { sidBytes, sidText } from "../../../actions/account/sid.js";
import { closePrograms } from "../../../actions/index.js";
import { startAsUser } from "../../../actions/process/start.js";
import * as win from "../../../actions/process/winapi.js";
import { DELETE_CALLS } from "../../../actions/win32/deleting.js";
import { pack, unpack } from "../../../actions/win32/layout.js";
import { productOn } from "../../contract/launches.js";
import { differencesFromHeaders, numbersIn } from "../../support/headers.js";
import { StandIn } from "../../support/stand-in.js";

const [SYSTEM, ANN, BOB] = ["S-1-5-18", "S-1-5-21-1-2-3-1001", "S-1-5-21-1-2-3-1002"];
const [LAUNCHER, HOST, SHELL] = [8, 12, 16];
const QUERY = win.PROCESS_QUERY_LIMITED_INFORMATION;
const APP = "C:\\Acme\\app.exe";

/** A process is `{ pid, parent, path, token }`, with `windows` that answer messages. */
function computer(size: 4 | 8, own: object, others: any[], logons: Record<number, object> = {}) {
  const windows = new StandIn(size);
  const { memory } = windows;
  const processes = [
    { pid: LAUNCHER, path: "C:\\Acme\\actions.exe", token: own },
    { pid: HOST, parent: LAUNCHER, path: "C:\\Acme\\host.exe", token: own },
    ...others,
  ];
  const events: any[] = [];
  const give = (out, value) => ((out[0] = value), 1);
  const privileges = { named: "", enabled: "" };
  const rights = new Map<number, number>();
  const open = (thing, access = -1) => {
    const handle = windows.open(thing);
    return (rights.set(handle, access === win.MAXIMUM_ALLOWED ? -1 : access), handle);
  };
  function using(handle: number, access: number) {
    assert.equal(rights.get(handle)! & access, access, "The handle lacks a right.");
    return windows.thingOf(handle);
  }
  /** A program whose integrity is above ours hears nothing from us. */
  const isDeaf = ({ token }) => !!token.elevated && !own.elevated;
  const everyWindow = processes.flatMap((process) =>
    (process.windows ?? []).map((window) => ({ ...window, process })),
  );
  function next(snapshot: number, entry: Buffer) {
    assert.equal(entry.readUInt32LE(), entry.length);
    const process = windows.thingOf(snapshot).shift();
    if (!process) return 0;
    const szExeFile = Buffer.from(process.path.split("\\").at(-1), "utf16le");
    const ids = { th32ProcessID: process.pid, th32ParentProcessID: process.parent };
    return pack(win.PROCESSENTRY32W, size, { dwSize: entry.length, szExeFile, ...ids }).copy(entry);
  }
  function create(token, path, line, _a, _b, inherits, flags, environment, folder, startup, out) {
    const info = unpack(win.STARTUPINFOEXW, size, startup);
    const isExtended = !!(flags & win.EXTENDED_STARTUPINFO_PRESENT);
    assert.equal(info["StartupInfo.cb"], startup.length - (isExtended ? 0 : size));
    assert.deepEqual([path, inherits], [APP, 0]);
    if (folder !== "C:\\Acme") return windows.fail(267);
    assert.equal(line.toString("utf16le"), `"${APP}" "a b"\0`);
    const from = isExtended ? memory.read(info.lpAttributeList, 4).readUInt32LE() : HOST;
    const used = token ?? processes.find(({ pid }) => pid === from)!.token;
    assert.equal(memory.readText(environment), used.user);
    if (used.needsElevation) return windows.fail(740);
    // The host is in a job, whose processes are all in one session.
    if (from === HOST && (used.logon ?? 1) !== (own.logon ?? 1)) return windows.fail(5);
    events.push({ ...used, from, desktop: memory.readText(info["StartupInfo.lpDesktop"]) });
    const handles = { hProcess: windows.open("process"), hThread: windows.open("thread") };
    return pack(win.PROCESS_INFORMATION, size, handles).copy(out);
  }
  windows.answer({
    CloseHandle: (handle) => windows.close(handle),
    GetCurrentProcess: () => -1,
    GetCurrentProcessId: () => HOST,
    LookupPrivilegeValueW: (_system, name) => ((privileges.named = name), 1),
    AdjustTokenPrivileges(_token, _none, wanted: Buffer) {
      const isHeld = own.elevated && own.lacks !== privileges.named;
      privileges.enabled = isHeld && wanted.readUInt32LE() ? privileges.named : "";
      return 1;
    },
    CreateToolhelp32Snapshot: () => windows.open(processes.filter(({ gone }) => !gone)),
    Process32FirstW: next,
    Process32NextW: next,
    OpenProcess(access, _inherits, pid) {
      const process = processes.find((one) => one.pid === pid);
      if (process.exits) return windows.fail(87);
      const isOurs = [SYSTEM, process.token.user].includes(own.user);
      const may = isOurs || privileges.enabled === "SeDebugPrivilege";
      return !may || access & process.denies ? windows.fail(5) : open(process, access);
    },
    OpenProcessToken: (process, access, out) =>
      give(out, open(process === -1 ? own : using(process, QUERY).token, access)),
    GetTokenInformation(handle, kind, address, length) {
      const { user, elevated = 0, logon = 1, type = 1 } = using(handle, win.TOKEN_QUERY);
      const numbers = {
        [win.TokenElevation]: elevated,
        [win.TokenSessionId]: logon,
        [win.TokenElevationType]: type,
      };
      const head = pack(win.SID_AND_ATTRIBUTES, size, { Sid: address + 2 * size });
      const bytes =
        kind === win.TokenUser
          ? Buffer.concat([head, sidBytes(user)])
          : Buffer.from([numbers[kind], 0, 0, 0]);
      assert.ok(bytes.length <= length);
      return (memory.write(address, bytes), 1);
    },
    QueryFullProcessImageNameW: (process, _flags, text, length) =>
      give(length, text.write(using(process, QUERY).path, "utf16le") / 2),
    GetLongPathNameW: (path, text) => text.write(path.replace("ACME~1", "Acme"), "utf16le") / 2,
    CreateFileW: (_path, access) => (access ? -1 : windows.open("folder")),
    GetFinalPathNameByHandleW: (_file, text) => text.write("\\\\?\\C:\\Acme", "utf16le") / 2,
    WaitForSingleObject: (process) => (using(process, win.SYNCHRONIZE).gone ? 0 : win.WAIT_TIMEOUT),
    TerminateProcess: (process) => (using(process, win.PROCESS_TERMINATE).gone = true),
    FindWindowExW(_parent, after) {
      if (everyWindow[after - 1]?.vanishes) everyWindow[after - 1].isGone = true;
      if (everyWindow[after - 1]?.isGone) return windows.fail(1400);
      return everyWindow.findIndex(({ isGone }, index) => index >= after && !isGone) + 1;
    },
    GetWindowThreadProcessId: (window, pid) => give(pid, everyWindow[window - 1].process.pid),
    GetWindow: (window) =>
      everyWindow.findIndex(({ name }) => name && name === everyWindow[window - 1].owner) + 1,
    IsWindow: (window) => !everyWindow[window - 1].isGone,
    IsWindowVisible: (window) => !!everyWindow[window - 1]?.visible,
    GetShellWindow: () => everyWindow.findIndex(({ process }) => process.pid === SHELL) + 1,
    SendMessageTimeoutW(window, message, word, reason, _flags, _time, out) {
      const { name, process, refuses, silent, tray } = everyWindow[window - 1];
      assert.equal(reason, win.ENDSESSION_CLOSEAPP);
      if (silent || isDeaf(process)) return windows.fail(silent ? 1460 : 5);
      events.push([name, message, word]);
      if (tray && message === win.WM_ENDSESSION && word) process.gone = true;
      return give(out, refuses ? 0 : 1);
    },
    PostMessageW(window, message) {
      const { name, process } = everyWindow[window - 1];
      return isDeaf(process) ? windows.fail(5) : events.push([name, message]);
    },

    WTSEnumerateSessionsW(_server, _reserved, version, list, count) {
      assert.equal(version, 1);
      const sessions = [0, ...Object.keys(logons).map(Number)].map((SessionId) => ({
        SessionId,
        State: SessionId === 3 ? win.WTSActive : 4,
      }));
      give(list, memory.structure(win.WTS_SESSION_INFOW, ...sessions));
      return give(count, sessions.length);
    },
    WTSFreeMemory: (address) => windows.free(address),
    WTSQueryUserToken(logon, out) {
      if (privileges.enabled !== "SeTcbPrivilege") return windows.fail(1314);
      return logons[logon] ? give(out, open({ ...logons[logon], logon })) : windows.fail(1008);
    },
    CreateRestrictedToken(token, flags, ...rest) {
      assert.equal(flags, win.LUA_TOKEN | win.DISABLE_MAX_PRIVILEGE);
      return give(rest.at(-1), open({ ...using(token, win.TOKEN_DUPLICATE), elevated: 0 }));
    },
    ConvertStringSecurityDescriptorToSecurityDescriptorW: (sddl, _revision, out) =>
      give(out, memory.text(sddl)),
    GetSecurityDescriptorDacl: (descriptor, _present, out) => give(out, descriptor),
    SetTokenInformation(handle, kind, address) {
      const [token, { DefaultDacl: target }] = [
        windows.thingOf(handle),
        memory.readStructure(win.TOKEN_DEFAULT_DACL, address),
      ];
      if (kind === win.TokenIntegrityLevel) token.level = sidText(memory.read(target, 12));
      else assert.ok(memory.readText(target).includes(`(A;;GA;;;${token.user})`));
      return 1;
    },
    SetKernelObjectSecurity: () => 1,
    CreateEnvironmentBlock: (out, token) =>
      give(out, memory.text(using(token, win.TOKEN_QUERY | win.TOKEN_DUPLICATE).user)),
    DestroyEnvironmentBlock: (address) => !windows.free(address),
    InitializeProcThreadAttributeList: (list, _count, _flags, length) => give(length, 48) && !!list,
    UpdateProcThreadAttribute(list, _flags, attribute, value, length) {
      assert.deepEqual([attribute, length], [win.PROC_THREAD_ATTRIBUTE_PARENT_PROCESS, size]);
      const { pid } = using(memory.read(value, 4).readUInt32LE(), win.PROCESS_CREATE_PROCESS);
      return (memory.write(list, Buffer.from([pid])), 1);
    },
    DeleteProcThreadAttributeList: () => undefined,
    CreateProcessW: (...args) => create(undefined, ...args),
    CreateProcessAsUserW: (token, ...args) => create(windows.thingOf(token), ...args),
  });
  async function run(work) {
    let result;
    const log: string[] = [];
    await productOn(windows.machine(), async (session) => {
      result = await work({ ...session, elevated: !!own.elevated, warn: (text) => log.push(text) });
    }).install();
    expect(windows.leaks()).toEqual([]);
    return { result, events, log };
  }
  return run;
}

describe.each([4, 8] as const)("with %i-byte pointers", (size) => {
  const system = { user: SYSTEM, elevated: 1, logon: 0 };
  const [ann, admin] = [{ user: ANN }, { user: ANN, elevated: 1 }];
  const lowered = { user: ANN, elevated: 0, level: "S-1-16-8192" };
  const shell = (token) => [
    { pid: SHELL, path: "C:\\Windows\\explorer.exe", token, windows: [{}] },
  ];
  const [desktop, logons] = ["winsta0\\default", { 1: { user: BOB }, 2: ann, 3: ann }];

  test.each([
    ["a plain user", ann, shell(ann), {}, {}, { ...ann, from: HOST }],
    ["a host whose rights were dropped", { ...ann, type: 2 }, shell(ann), {}, {}, { from: SHELL }],
    ["an administrator, from Explorer", admin, shell(ann), {}, {}, { ...ann, from: SHELL }],
    [
      "one who elevated for Bob",
      admin,
      shell({ user: BOB }),
      {},
      { orDesktopOwner: true },
      { user: BOB },
    ],
    ["one whose own program it was", admin, shell({ user: BOB }), {}, {}, lowered],
    ["one with UAC off", admin, shell(admin), {}, {}, { ...lowered, from: HOST }],
    ["SYSTEM", system, [], logons, {}, { ...ann, logon: 3, from: LAUNCHER, desktop }],
    ["SYSTEM, in a given session", system, [], logons, { logon: 2 }, { ...ann, logon: 2 }],
    ["SYSTEM, in setup's session", { ...system, logon: 2 }, [], logons, {}, { ...ann, logon: 2 }],
    [
      "SYSTEM, where Ann has elevated for Bob",
      { ...system, logon: 1 },
      [],
      { 1: { user: BOB } },
      { orDesktopOwner: true },
      { user: BOB },
    ],
    [
      "SYSTEM, short of a privilege",
      { ...system, lacks: "SeTcbPrivilege" },
      [],
      logons,
      {},
      "SeTcb",
    ],
    ["a user, in no folder", ann, [], {}, { workingFolder: "C:\\No" }, "C:\\No, does not exist"],
    ["SYSTEM, with UAC off", system, [], { 1: admin }, {}, lowered],
    ["SYSTEM, with Ann gone", system, [], { 1: { user: BOB } }, {}, "its user is not logged on"],
    ["Bob", { user: BOB }, [], {}, {}, "only SYSTEM can start a program for another user"],
    [
      "a user who would need rights",
      { ...ann, needsElevation: true },
      [],
      {},
      {},
      "its manifest asks",
    ],
  ])("%s starts Ann's program", async (_, own, others, sessions, more, outcome) => {
    const start = { path: APP, args: ["a b"], workingFolder: "C:\\Acme", user: ANN, ...more };
    const run = computer(size, own, others, sessions);
    const { result, events } = await run((session) => startAsUser(session, start));
    if (typeof outcome === "string")
      expect([result, events]).toEqual([expect.stringContaining(outcome), []]);
    else expect([result, events]).toMatchObject([undefined, [outcome]]);
  });

  test("programs are asked as Restart Manager asks, and what must stay stays", async () => {
    const editor = [
      { name: "hidden" },
      { name: "main", visible: true, refuses: true },
      { name: "dialog", visible: true, owner: "main" },
    ];
    const others = [
      { pid: 20, path: "C:\\Windows\\System32\\services.exe" },
      { pid: 24, parent: 20, path: "C:\\Acme\\wrapper.exe" },
      { pid: 28, parent: 24, path: "C:\\Acme\\java.exe" },
      { pid: 32, path: "C:\\ACME~1\\app.exe", windows: editor },
      { pid: 36, parent: 32, path: "C:\\Acme\\helper.exe" },
      { pid: 40, path: "C:\\Acme\\tray.exe", windows: [{ name: "tray", tray: true }] },
      { pid: 44, path: "C:\\Acme\\protected.exe", denies: win.PROCESS_TERMINATE },
      { pid: 48, path: "C:\\Other\\app.exe", windows: [{ name: "other" }] },
    ].map((process) => ({ ...process, token: { user: ANN, logon: 2 } }));
    const { result, events, log } = await computer(
      size,
      system,
      others,
    )(async (session) => ({
      closed: await closePrograms(session, { folder: "C:\\Link", timeout: 300, restart: true }),
      noted: session.state.get("tsca.closed").programs,
    }));
    expect(events).toEqual([
      ...["hidden", "main"].map((name) => [name, win.WM_QUERYENDSESSION, 0]),
      ...["hidden", "main"].map((name) => [name, win.WM_ENDSESSION, 0]),
      ["main", win.WM_CLOSE],
      ["tray", win.WM_QUERYENDSESSION, 0],
      ["tray", win.WM_ENDSESSION, 1],
      ["tray", win.WM_CLOSE],
    ]);
    expect(result.closed.map(({ pid, forced }) => `${pid} ${forced}`)).toEqual([
      "32 true",
      "36 true",
      "40 false",
    ]);
    expect(result.noted).toEqual(
      [APP, "C:\\Acme\\tray.exe"].map((path) => ({ path, user: ANN, logon: 2 })),
    );
    expect(log).toEqual([
      "C:\\Acme\\protected.exe (process 44) is still running: this account cannot end it.",
    ]);
  });

  async function closing(others, options: object = { timeout: 100 }) {
    const run = computer(
      size,
      ann,
      others.map((process) => ({ path: APP, token: ann, ...process })),
    );
    const all = { folder: "C:\\Acme", files: [APP], ...options };
    const { result, events, log } = await run((session) => closePrograms(session, all));
    return { forced: result.map(({ forced }) => forced), events, log };
  }

  test("a tray program hears, whatever other windows it and the desktop have", async () => {
    const { forced, events } = await closing([
      { pid: 20, path: "C:\\Other\\menu.exe", windows: [{ vanishes: true }] },
      {
        pid: 24,
        windows: [
          { name: "worker", silent: true },
          { name: "owner" },
          { name: "form", owner: "owner", visible: true, tray: true },
        ],
      },
    ]);
    expect(forced).toEqual([false]);
    expect(events.filter(([, message]) => message === win.WM_CLOSE)).toEqual([
      ["form", win.WM_CLOSE],
    ]);
  });

  test("a program that is asking its user is not told to end", async () => {
    const windows = [
      { name: "tray", tray: true },
      { name: "main", visible: true, silent: true },
    ];
    const { events } = await closing([{ pid: 20, windows }]);
    expect(events).toContainEqual(["tray", win.WM_ENDSESSION, 0]);
  });

  test("no time is given to an elevated program, which cannot hear", async () => {
    const process = { pid: 20, token: admin, windows: [{ visible: true }] };
    expect((await closing([process], { timeout: 3_600_000 })).forced).toEqual([true]);
  });

  test("a service, or a process that has just gone, is not reported as another's program", async () => {
    const services = { pid: 20, path: "C:\\Windows\\System32\\services.exe", token: system };
    const others = [services, { pid: 24, parent: 20, token: system }, { pid: 28, exits: true }];
    expect((await closing(others)).log).toEqual([]);
    const { log } = await closing([{ pid: 24, token: { user: BOB } }]);
    expect(log).toEqual([expect.stringContaining("Another account runs app.exe")]);
  });
});

test("the declarations are those of the headers", () => {
  const objects = Object.entries<any>(win).filter(([, value]) => typeof value === "object");
  const constants = numbersIn(win);
  // MinGW lacks it. This is its value in the Windows SDK, and in Wine's winerror.h.
  constants["740 /* ERROR_ELEVATION_REQUIRED */"] = constants.ERROR_ELEVATION_REQUIRED;
  delete constants.ERROR_ELEVATION_REQUIRED;
  expect(
    differencesFromHeaders({
      headers: ["tlhelp32.h", "sddl.h", "userenv.h", "wtsapi32.h"],
      structures: Object.fromEntries(objects.filter(([, value]) => !value.library)),
      constants,
      functions: [
        ...objects.map(([, value]) => value).filter(({ library }) => library),
        DELETE_CALLS,
      ],
    }),
  ).toEqual([]);
});
