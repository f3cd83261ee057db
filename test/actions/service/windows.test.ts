/** The Win32 calls, on a stand-in that holds the rules of Microsoft's pages. Wine lacks most of these. */
import assert from "node:assert/strict";
import { describe, expect, test } from "vitest";
import * as operations from "../../../actions/index.js";
import * as Win32 from "../../../actions/service/winsvc.js";
import { pack } from "../../../actions/win32/layout.js";
import { productOn } from "../../contract/launches.js";
import { StandIn } from "../../support/stand-in.js";

const { STRUCTURES: S, SERVICE_NO_CHANGE } = Win32;
const program = "C:\\Acme\\agent.exe";

const KEY = { path: "HKLM\\System\\CurrentControlSet\\Services\\Acme", view: 64 } as const;
const isDriver = ({ type }) => type < 0x10;
/** Windows gives the text of a resource, and not its name. */
const shown = (text: string) => (text.startsWith("@") ? "Druckwarteschlange" : text);

const fresh = (more = {}): any => ({
  type: 0x10,
  ...{ start: 3, command: "x", display: "x", account: "LocalSystem", dependencies: [], state: 1 },
  ...{ 1: "", 2: [0, "", []], 3: 0, 4: 0, 5: 0, 6: [], 7: 10_000, security: "01", ...more },
});

function scm(size: 4 | 8, services: Record<string, any>) {
  const windows = new StandIn(size);
  const { memory } = windows;
  const machine = windows.machine();
  let mayReboot = false;
  const of = (handle: number, right: number) => {
    const { name, access } = windows.thingOf(handle);
    assert.equal(access & right, right, `The handle lacks the right ${right}.`);
    return services[name];
  };
  const put = (to: number, structure: any, values: any) => (
    memory.write(to, pack(structure, size, values)),
    1
  );
  const dword = { value: "uint32" } as const;
  const pointer = { value: "pointer" } as const;
  windows.answer({
    OpenSCManagerW: (_machine, _database, access) => windows.open({ access }),
    OpenServiceW(_manager, name, access) {
      if (!services[name]) return windows.fail(1060);
      return access & services[name].denies ? windows.fail(5) : windows.open({ name, access });
    },
    CloseServiceHandle: (handle) => windows.close(handle),
    CreateServiceW(manager, name, display, access, type, start, _error, command, ...rest) {
      const [, , list, account, password] = rest;
      assert.ok(windows.thingOf(manager).access & 0x2);
      if (services[name]?.isMarked && services[name].isMarked-- > 1) return windows.fail(1072);
      const dependencies = memory.readTexts(list);
      services[name] = fresh({ type, display, start, command, account, password, dependencies });
      services[name].account ??= "LocalSystem";
      return windows.open({ name, access });
    },
    ChangeServiceConfigW(handle, type, start, error, command, _group, _tag, list, ...rest) {
      const [service, [account, password, display]] = [of(handle, 0x2), rest];
      assert.deepEqual([type, error], [SERVICE_NO_CHANGE, SERVICE_NO_CHANGE]);
      if (/^NT SERVICE/.test(account)) assert.equal(password, null);
      if (account === "LocalSystem") assert.equal(password, "");
      if (start !== SERVICE_NO_CHANGE) service.start = start;
      if (list) service.dependencies = memory.readTexts(list);
      for (const [key, value] of Object.entries({ command, account, display }))
        service[key] = value ?? service[key];
      return 1;
    },
    QueryServiceConfigW(handle, to) {
      const service = of(handle, 0x1);
      if (service.isMarked) return windows.fail(1072);
      return put(to, S.QUERY_SERVICE_CONFIGW, {
        dwServiceType: service.type,
        dwStartType: service.start,
        lpLoadOrderGroup: memory.text(service.group),
        lpBinaryPathName: memory.text(service.command),
        lpDependencies: memory.texts(service.dependencies),
        lpServiceStartName: memory.text(service.account),
        lpDisplayName: memory.text(shown(service.display)),
      });
    },
    QueryServiceConfig2W(handle, level, to) {
      const value = of(handle, 0x1)[level];
      if (level === 1) return put(to, pointer, { value: value ? memory.text(shown(value)) : 0 });
      assert.ok(!isDriver(of(handle, 0)), "No page says that a driver has this level.");
      if (level === 6) return put(to, pointer, { value: value.length && memory.texts(value) });
      if (level !== 2) return put(to, dword, { value });
      return put(to, S.SERVICE_FAILURE_ACTIONSW, {
        dwResetPeriod: value[0],
        lpCommand: value[1] ? memory.text(value[1]) : 0,
        cActions: value[2].length,
        lpsaActions: value[2].length && memory.structure(S.SC_ACTION, ...value[2]),
      });
    },
    ChangeServiceConfig2W(handle, level, from) {
      const service = of(handle, 0x2);
      if (level === 3 && service.group) return windows.fail(87);
      if (level === 1 || level === 6) {
        const { value } = memory.readStructure(pointer, from);
        if (value) service[level] = level === 1 ? memory.readText(value) : memory.readTexts(value);
      } else if (level === 2) {
        const given = memory.readStructure(S.SERVICE_FAILURE_ACTIONSW, from);
        assert.ok(given.lpsaActions && given.lpCommand, "NULL would change nothing.");
        const actions = Array.from({ length: given.cActions }, (_, index) =>
          memory.readStructure(S.SC_ACTION, given.lpsaActions, index),
        );
        if (actions.some(({ Type }) => Type === 1)) of(handle, 0x10);
        if (actions.some(({ Type }) => Type === 2) && !mayReboot) return windows.fail(5);
        service[2] = [given.dwResetPeriod, memory.readText(given.lpCommand), actions];
      } else service[level] = memory.readStructure(dword, from).value;
      return 1;
    },
    QueryServiceStatusEx(handle, _level, to) {
      const service = of(handle, 0x4);
      const dwCurrentState = (service.state = service.next?.shift() ?? service.state);
      const exit = { dwWin32ExitCode: 1066, dwServiceSpecificExitCode: 7 };
      return put(to, S.SERVICE_STATUS_PROCESS, {
        dwServiceType: 0x10,
        dwCurrentState,
        dwProcessId: service.pid,
        ...exit,
      });
    },
    QueryServiceObjectSecurity(handle, _parts, to, room, needed) {
      const bytes = Buffer.from(of(handle, 0x2_0000).security, "hex");
      needed[0] = bytes.length;
      return room < bytes.length ? windows.fail(122) : (memory.write(to, bytes), 1);
    },
    SetServiceObjectSecurity: (handle, _parts, bytes) =>
      !!(of(handle, 0x4_0000).security = bytes.toString("hex")),
    EnumDependentServicesW(handle, _state, to, _room, _needed, count) {
      const names = (of(handle, 0x8).dependents ?? []).filter((name) => services[name].state !== 1);
      const step = memory.sizeOf(S.ENUM_SERVICE_STATUSW);
      for (const [index, name] of names.entries())
        put(to + index * step, S.ENUM_SERVICE_STATUSW, { lpServiceName: memory.text(name) });
      count[0] = names.length;
      return 1;
    },
    StartServiceW(handle) {
      const service = of(handle, 0x10);
      const error = service.startErrors?.shift();
      return error ? windows.fail(error) : !!(service.next = service.onStart ?? [4]);
    },
    ControlService(handle, _control, status) {
      const service = of(handle, 0x20);
      memory.write(status + 4, Buffer.from([service.state]));
      const error = service.stopErrors?.shift();
      // With these two, its process has ended before it answered.
      if (!error || error === 109 || error === 1067) service.next = [1];
      return error ? windows.fail(error) : 1;
    },
    DeleteService(handle) {
      const { name } = windows.thingOf(handle);
      const deleteTree = (path: string) => {
        for (const below of machine.registry.subkeys({ ...KEY, path }))
          deleteTree(`${path}\\${below}`);
        machine.registry.deleteKey({ ...KEY, path });
      };
      if (name === "Acme" && machine.registry.exists(KEY)) deleteTree(KEY.path);
      return of(handle, 0x1_0000) && delete services[name];
    },
    LookupAccountNameW: () => windows.fail(1789),
    LookupPrivilegeValueW: (_system, name) => name === "SeShutdownPrivilege",
    OpenProcess: (_access, _inherit, pid) =>
      windows.open(Object.values(services).find((each) => each.pid === pid)),
    WaitForSingleObject: (handle) => (windows.thingOf(handle).lingers-- > 0 ? 258 : 0),
    GetCurrentProcess: () => -1,
    OpenProcessToken: (_process, _access, token) => !!(token[0] = windows.open("token")),
    AdjustTokenPrivileges: (_token, _all, state) => ((mayReboot = state.readUInt32LE(12) === 2), 1),
    CloseHandle: (handle) => windows.close(handle),
  });
  function store(below: string, name: string, text: string) {
    const names = (KEY.path + below).split("\\");
    for (let count = 2; count <= names.length; count++) {
      const key = { ...KEY, path: names.slice(0, count).join("\\") };
      if (!machine.registry.exists(key)) machine.registry.makeKey(key);
    }
    const bytes = Buffer.from(`${text}\0`, "utf16le");
    machine.registry.set({ ...KEY, path: KEY.path + below }, name, { type: 1, bytes });
  }
  return { machine, store, leaks: () => (memory.free(), windows.leaks()) };
}

describe.each([4, 8] as const)("with %i-byte pointers", (size) => {
  const options = {
    displayName: "Acme Agent",
    description: "Watches.",
    start: "delayed",
    account: "NT SERVICE\\Acme",
    dependencies: ["Tcpip", "+Group"],
    recovery: {
      actions: [
        { action: "restart", delaySeconds: 1.5 },
        { action: "command", delaySeconds: 0 },
        { action: "reboot", delaySeconds: 60 },
      ],
      resetSeconds: 600,
      onErrorExit: true,
      command: "tell.exe",
    },
    privileges: ["SeChangeNotifyPrivilege", "SeBackupPrivilege"],
    sidType: "restricted",
    shutdownSeconds: 30,
  } as const;
  const actions = [
    { Type: 1, Delay: 1500 },
    { Type: 3, Delay: 0 },
    { Type: 2, Delay: 60_000 },
  ];
  const configured = {
    ...{ start: 2, account: "NT SERVICE\\Acme", dependencies: ["Tcpip", "+Group"], 1: "Watches." },
    ...{ 2: [600, "tell.exe", actions], 3: 1, 4: 1, 5: 3, 6: options.privileges, 7: 30_000 },
  };

  test("every setting is written, read, and put back", async () => {
    const services = { Acme: fresh() };
    const { machine, leaks } = scm(size, services);
    const product = productOn(machine, async (session) => {
      await operations.configureService(session, "Acme", options);
      expect(await operations.getService(session, "Acme")).toMatchObject(options);
    });
    await product.install();
    expect(services.Acme).toMatchObject(configured);
    await product.rollback();
    expect(services.Acme).toEqual(fresh());
    expect(leaks()).toEqual([]);
  });

  test("a new service gets them all, and a removed one comes back with them", async () => {
    const services: any = { A: fresh({ state: 4 }), B: fresh({ state: 4 }) };
    const { machine, leaks } = scm(size, services);
    const maker = productOn(machine, (session) =>
      operations.createService(session, "Acme", { program, ...options }),
    );
    await maker.install();
    expect(services.Acme).toMatchObject({ ...configured, password: null });
    Object.assign(services.Acme, { security: "abcd", state: 4, dependents: ["A", "B"] });
    const remover = productOn(machine, (session) => operations.removeService(session, "Acme"));
    await remover.install();
    expect(services).toMatchObject({ A: { state: 1 }, B: { state: 1 } });
    expect(services.Acme).toBeUndefined();
    await remover.rollback();
    expect(services).toMatchObject({
      Acme: { ...configured, security: "abcd", state: 4 },
      B: { state: 4 },
    });
    expect(leaks()).toEqual([]);
  });
});

test.each([
  [[2, 1], 5000, "it stopped as it started, with its own error 7"],
  [[2, 4], 0, "it is still starting after 0 s"],
])(
  "a start that goes through the states %j fails, and is undone",
  async (onStart, timeout, message) => {
    const services = { Acme: fresh({ onStart }) };
    const product = productOn(scm(8, services).machine, (session) =>
      operations.startService(session, "Acme", { timeout }),
    );
    await expect(product.install()).rejects.toThrow(message);
    expect(services.Acme.state).toBe(1);
  },
);

test("uninstall does not stop a service that has been started again since", async () => {
  const services = { Acme: fresh({ pid: 40 }) };
  const product = productOn(scm(8, services).machine, (session) =>
    operations.startService(session, "Acme"),
  );
  await product.install();
  product.commit();
  services.Acme.pid = 44;
  await product.uninstall();
  expect(services.Acme.state).toBe(4);
});

test("a stop waits until the process has let go of its files", async () => {
  const services = { Acme: fresh({ state: 4, pid: 40, lingers: 1 }) };
  const { machine, leaks } = scm(4, services);
  await productOn(
    machine,
    async (session) => void (await operations.stopService(session, "Acme")),
  ).install();
  expect([services.Acme.lingers, ...leaks()]).toEqual([-1]);
});

/** The service Acme, and a product whose action calls one operation on it. */
function acme(state: object | undefined, operation: string, options?: object) {
  const services: any = state ? { Acme: fresh(state) } : {};
  const { machine, store } = scm(8, services);
  const product = productOn(machine, async (session) => {
    await operations[operation]({ ...session, warn: session.log }, "Acme", options);
  });
  return { ...product, services, machine, store };
}

test.each([
  ["ends before it answers", { stopErrors: [109] }],
  ["crashes as it stops", { stopErrors: [1067] }],
  ["takes no request for a moment", { stopErrors: [1061] }],
  ["gets no request while another service is busy", { stopErrors: [1053] }],
  ["hangs in starting, and takes a request", { state: 2 }],
  ["takes no request until it has started", { state: 2, stopErrors: [1052] }],
])("a service that %s is stopped", async (_, state) => {
  const { services, install } = acme({ state: 4, ...state }, "stopService", { timeout: 2000 });
  await install();
  expect(services.Acme.state).toBe(1);
});

test("a service that takes no request to stop is an error at once", async () => {
  const { install } = acme({ state: 4, stopErrors: [1052] }, "stopService");
  await expect(install()).rejects.toThrow("it does not take a request to stop");
});

test("a start waits while the service database is locked", async () => {
  const { services, install } = acme({ startErrors: [1055] }, "startService");
  await install();
  expect(services.Acme.state).toBe(4);
});

test.each([
  [2, "refused (Windows error 2: its program is missing"],
  [3, "refused (Windows error 3: its program is missing"],
  [5, "check that its account may read its program"],
])("a start that fails with the error %i says why", async (error, message) => {
  await expect(acme({ startErrors: [error] }, "startService").install()).rejects.toThrow(message);
});

test("undo gives back the names of a service's translated texts, and not one translation", async () => {
  const texts = { display: "@%SystemRoot%\\a.exe,-1", 1: "@%SystemRoot%\\a.exe,-2" };
  for (const { services, store, install, rollback } of [
    acme(texts, "configureService", { displayName: "Ours", description: "Ours" }),
    acme(texts, "removeService"),
  ]) {
    store("", "DisplayName", texts.display);
    store("", "Description", texts[1]);
    await install();
    // The stand-in does not write to the registry, as Windows would have.
    store("", "DisplayName", "Ours");
    store("", "Description", "Ours");
    await rollback();
    expect(services.Acme).toMatchObject(texts);
  }
});

test.each(["disabled", "auto", "delayed"])(
  "a manual service that is marked as delayed still is, after the start %s is undone",
  async (start) => {
    const { services, install, rollback } = acme({ 3: 1 }, "configureService", { start });
    await install();
    await rollback();
    expect(services.Acme).toEqual(fresh({ 3: 1 }));
  },
);

test("a member of a load order group is refused a delayed start", async () => {
  const { install } = acme({ group: "Network" }, "configureService", { start: "delayed" });
  await expect(install()).rejects.toThrow('it is in the load order group Network. Give "auto"');
});

test("a service that nobody may start can be configured", async () => {
  const { services, install } = acme({ denies: 0x10 }, "configureService", { start: "disabled" });
  await install();
  expect(services.Acme.start).toBe(4);
});

test("a driver is removed, and comes back", async () => {
  const driver = { type: 1, start: 1, account: "\\Driver\\Acme" };
  const { services, install, rollback } = acme(driver, "removeService");
  await install();
  expect(services.Acme).toBeUndefined();
  await rollback();
  expect(services.Acme).toMatchObject(driver);
});

test("a service that is marked for deletion is waited for, or named as that", async () => {
  const { services, install } = acme({ isMarked: 2 }, "createService", { program });
  await install();
  expect(services.Acme.command).toBe(`"${program}"`);
  const marked = acme({ start: 4 }, "startService");
  marked.store("", "DeleteFlag", "1");
  await expect(marked.install()).rejects.toThrow("it is marked for deletion");
});

test("undo leaves nothing of a service that we made, and a failed uninstall loses nothing", async () => {
  const { machine, store, install, commit, ...product } = acme(undefined, "createService", {
    program,
  });
  const parameters = { ...KEY, path: `${KEY.path}\\Parameters` };
  await install();
  commit();
  store("\\Parameters", "Port", "81");
  await product.startUninstall();
  expect(machine.registry.exists(KEY)).toBe(false);
  // Windows makes the key along with the service.
  store("", "ImagePath", program);
  await product.rollback("uninstall");
  expect(machine.registry.valueNames(parameters)).toEqual(["Port"]);
});

test("a domain that is out of reach does not hold up a service that stays with its account, or leaves it", async () => {
  for (const [account, expected] of [
    ["acme\\SVC", "ACME\\svc"],
    [".\\LocalSystem", "LocalSystem"],
  ]) {
    const { services, install } = acme({ account: "ACME\\svc" }, "configureService", { account });
    await install();
    expect(services.Acme.account).toBe(expected);
  }
});
