import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  configureService,
  createService,
  getService,
  keepService,
  removeService,
  startService,
  stopService,
} from "../../../actions/index.js";
import { customAction, type Session } from "../../../runtime/index.js";
import {
  createSimulator,
  fakeMachine,
  runAction,
} from "../../../toolchain/simulate/testing/index.js";

const program = "C:\\Program Files\\Acme\\agent.exe";
const act = (work: (session: Session) => Promise<unknown>, options = {}) =>
  customAction(options, async (session) => void (await work(session)));
const warnings = ({ log }: { log: string[] }) => log.filter((line) => line.includes("warning"));
const FAIL = { CA_FAIL: "1" };

async function errorOf(work: (session: Session) => Promise<unknown>, options = {}) {
  const machine = fakeMachine();
  machine.services.set("Acme");
  machine.services.set("Off", { start: "disabled", dependencies: ["Acme"] });
  machine.accounts.add("ACME\\svc");
  let message = "no error";
  const action = act(
    (session) => work(session).catch((error) => (message = error.message)),
    options,
  );
  expect((await runAction(action, { machine })).changes).toEqual([]);
  return message;
}

describe("a service of the action's own", () => {
  const version = (args: string[]) =>
    act(async (session) => {
      await createService(session, "Acme", { program, args, recovery: "restart" });
      await startService(session, "Acme");
    });

  test("comes and goes with the product, whatever an administrator has set", async () => {
    const setup = createSimulator(version(["a b"]));
    expect((await setup.install(FAIL)).changes).toEqual([]);
    const { changes } = await setup.install();
    expect(changes.map(({ kind, path }) => `${kind} ${path}`)).toEqual([
      "msi-actions.service Acme",
    ]);
    expect(setup.machine.services.get("acme")).toMatchObject({
      command: `"${program}" "a b"`,
      start: "auto",
      account: "LocalSystem",
      running: true,
      recovery: { actions: [{ action: "restart", delaySeconds: 60 }], resetSeconds: 86_400 },
    });
    await setup.upgrade({}, { actions: version(["--new"]) });
    expect(setup.machine.services.get("Acme")!.command).toBe(`"${program}" --new`);

    setup.machine.services.set("Acme", { start: "disabled", description: "Theirs" });
    expect((await setup.uninstall(FAIL)).changes).toEqual([]);
    expect(warnings(await setup.uninstall())).toEqual([]);
    expect(setup.changes()).toEqual([]);
  });

  test.each([
    ["afterInstallValidate", ["replaced"]],
    ["afterInstallExecute", []],
  ] as const)("runs again after an upgrade that stops it, %s", async (upgradeOrder, early) => {
    const stopped: string[] = [];
    const stop = act(async (session) => stopped.push(...(await stopService(session, "Acme"))), {
      on: ["upgrade", ...early],
      before: "StopServices",
      permanent: true,
    });
    const setup = createSimulator({ stop, create: version([]) }, { upgradeOrder });
    await setup.install();
    expect(warnings(await setup.upgrade())).toEqual([]);
    expect([stopped, setup.machine.services.get("Acme")!.running]).toEqual([["Acme"], true]);
    await setup.uninstall();
    expect(setup.changes()).toEqual([]);
  });

  test("is retired when the next version names another", async () => {
    const named = (name: string) => act((session) => createService(session, name, { program }));
    const setup = createSimulator(named("Acme1"));
    await setup.install();
    await setup.upgrade({}, { actions: named("Acme2") });
    expect(setup.changes().map(({ path }) => path)).toEqual(["Acme2"]);
  });

  test("stays until the last product that wants it goes", async () => {
    const machine = fakeMachine();
    const [a, b] = [0, 1].map(() => createSimulator(version([]), { machine }));
    await a!.install();
    await b!.install();
    await a!.uninstall();
    expect(machine.services.get("Acme")).toMatchObject({ running: true });
    await b!.uninstall();
    expect(machine.services.get("Acme")).toBeUndefined();
  });

  test("that cannot start fails the install with the reason, and goes", async () => {
    const machine = fakeMachine();
    const action = act(async (session) => {
      await createService(session, "Acme", { program });
      machine.services.set("Acme", { startError: 1053 });
      await startService(session, "Acme");
    });
    const { log, changes } = await runAction(action, { machine });
    expect(log.join()).toMatch(/Cannot start the service Acme.*1053: its program did not answer/);
    expect(changes).toEqual([]);
  });
});

describe("someone else's service", () => {
  function withSpooler(work: (session: Session) => Promise<unknown>) {
    const setup = createSimulator(act(work));
    setup.machine.services.set("Spooler", { start: "auto", running: true, description: "Prints" });
    setup.machine.services.set("Fax", { running: true, dependencies: ["Spooler"] });
    return setup;
  }

  test("gets back each setting that nobody has changed since", async () => {
    const setup = withSpooler((session) =>
      configureService(session, "spooler", {
        start: "delayed",
        description: "",
        sidType: "restricted",
      }),
    );
    await setup.install();
    setup.machine.services.set("Spooler", { start: "manual" });
    expect(warnings(await setup.uninstall())).toEqual([
      expect.stringContaining("spooler/start was changed"),
    ]);
    expect(setup.machine.services.get("Spooler")).toMatchObject({
      start: "manual",
      description: "Prints",
      sidType: "none",
    });
  });

  test("that was disabled and then stopped runs again, with those that need it", async () => {
    const setup = withSpooler(async (session) => {
      await configureService(session, "Spooler", { start: "disabled" });
      expect(await stopService(session, "Spooler")).toEqual(["Spooler", "Fax"]);
      expect(await getService(session, "Fax")).toMatchObject({ name: "Fax", running: false });
    });
    expect((await setup.install(FAIL)).changes).toEqual([]);
    expect((await setup.install()).result).toBe("Success");
    expect(warnings(await setup.uninstall())).toEqual([]);
    expect(setup.changes()).toEqual([]);
  });

  test("that was restarted, and later stopped by its administrator, stays stopped", async () => {
    const setup = withSpooler(async (session) => {
      for (const name of await stopService(session, "Fax")) await startService(session, name);
    });
    await setup.install();
    await setup.upgrade();
    setup.machine.services.set("Fax", { running: false });
    expect(warnings(await setup.uninstall())).toEqual([]);
    expect(setup.machine.services.get("Fax")!.running).toBe(false);
  });

  test("that is removed comes back with its parameters, running", async () => {
    const setup = withSpooler(async (session) => {
      await removeService(session, "Spooler");
      await removeService(session, "Missing");
    });
    const key = "HKLM\\System\\CurrentControlSet\\Services\\Spooler\\Parameters";
    await setup.machine.registry.set(key, "Port", 1);
    expect((await setup.install(FAIL)).changes).toEqual([]);
    await setup.install();
    expect(setup.machine.services.get("Spooler")).toBeUndefined();
    expect(await setup.machine.registry.exists(key)).toBe(false);
    await setup.uninstall();
    expect(setup.changes()).toEqual([]);
  });
});

const tables = {
  ServiceInstall: [{ ServiceInstall: "S", Name: "Acme", StartType: 2, Component_: "Main" }],
  ServiceControl: [{ ServiceControl: "S", Name: "Acme", Event: 0xa2, Component_: "Main" }],
};

describe.each([
  "afterInstallValidate",
  "afterInstallInitialize",
  "afterInstallExecute",
  "afterInstallFinalize",
] as const)("the table's service, with RemoveExistingProducts %s", (upgradeOrder) => {
  const actions = {
    keep: act((session) => keepService(session, "Acme"), {
      on: ["install", "upgrade", "replaced"],
      before: "StopServices",
    }),
    configure: act(async (session) => {
      await configureService(session, "Acme", { start: "delayed", account: "localService" });
      await startService(session, "Acme");
    }),
  };

  test("keeps its start mode, account and running state over upgrades", async () => {
    const setup = createSimulator(actions, { tables, upgradeOrder });
    const { services } = setup.machine;
    await setup.install();
    await setup.upgrade();
    expect(services.get("Acme")).toMatchObject({ start: "delayed", running: true });
    const theirs = { start: "manual", account: "NT SERVICE\\Acme", running: false } as const;
    services.set("Acme", theirs);
    expect((await setup.upgrade()).result).toBe("Success");
    expect(services.get("Acme")).toMatchObject(theirs);
    await setup.upgrade(FAIL);
    if (services.get("Acme")) expect(warnings(await setup.uninstall())).toEqual([]);
    expect(setup.changes()).toEqual([]);
  });
});

test.each([
  ["the same settings", "afterInstallValidate", { start: "delayed", description: "Ours" }, 2],
  ["another start in the table", "afterInstallExecute", { start: "delayed" }, 3],
  ["the table's own start", "afterInstallInitialize", { start: "manual" }, 3],
  ["fewer settings", "afterInstallFinalize", { recovery: "restart" }, 2],
] as const)(
  "the table's service is not said to be changed, after an upgrade with %s",
  async (_, upgradeOrder, next, StartType) => {
    const version = (options) => act((session) => configureService(session, "Acme", options));
    const setup = createSimulator(version({ start: "delayed", description: "Ours" }), {
      tables,
      upgradeOrder,
    });
    await setup.install();
    const ServiceInstall = [{ ...tables.ServiceInstall[0], StartType }];
    const changed = { actions: version(next), tables: { ...tables, ServiceInstall } };
    const runs = [await setup.upgrade({}, changed), await setup.uninstall()];
    expect(runs.map(({ result }) => result)).toEqual(["Success", "Success"]);
    expect(runs.flatMap(({ log }) => log).filter((line) => /was changed/.test(line))).toEqual([]);
    expect(setup.changes()).toEqual([]);
  },
);
test.each([
  ["repair", "afterInstallValidate", "repair"],
  ["upgrade", "afterInstallInitialize", "repair"],
  ["upgrade", "afterInstallExecute", "upgrade"],
  ["upgrade", "afterInstallFinalize", "upgrade"],
])(
  "what a killed %s (%s) had reset is not kept by the next %s",
  async (killed, upgradeOrder, next) => {
    const on = ["install", "upgrade", "repair"];
    const wanted = { start: "delayed", account: "NT SERVICE\\Acme" } as const;
    const keep = act((s) => keepService(s, "Acme"), {
      on: [...on, "replaced"],
      before: "StopServices",
    });
    const setUp = act(
      (s) => configureService(s, "Acme", wanted).then(() => startService(s, "Acme")),
      { on },
    );
    const setup = createSimulator({ keep, setUp }, { tables, upgradeOrder });
    await setup.install();
    await setup[killed]({}, { killAt: "SetUp" });
    await setup[next]();
    expect(setup.machine.services.get("Acme")).toMatchObject({ ...wanted, running: true });
    await setup.uninstall();
    expect(setup.changes()).toEqual([]);
  },
);

test("a setting stays when its input is not given again, and goes with a log line when dropped", async () => {
  const version = (options) =>
    act((s) => configureService(s, "Acme", options(s.data)), { data: { account: "[ACCOUNT]" } });
  const setup = createSimulator({
    a: version(({ account }) => ({ account: account || undefined, description: "Ours" })),
  });
  setup.machine.services.set("Acme");
  await setup.install({ ACCOUNT: "localService" });
  expect((await setup.upgrade()).changes).toEqual([]);
  const actions = { a: version(({ account }) => ({ account })) };
  const { log } = await setup.upgrade({ ACCOUNT: "localService" }, { actions });
  expect(log.join()).toContain("undoing a change to Acme, which A no longer asks for.");
});

test("the log says which options give way to what was kept", async () => {
  const action = act(async (session) => {
    await keepService(session, "Acme");
    await configureService(session, "Acme", { start: "auto", account: "localService" });
  });
  const machine = fakeMachine();
  machine.services.set("Acme", { start: "manual" });
  const { log, changes } = await runAction(action, { machine });
  expect(log.join()).toMatch(/keeps its start type manual.*keeps its account LocalSystem/);
  expect(changes.filter(({ kind }) => kind === "msi-actions.service")).toEqual([]);
});

describe("a service that runs as a user", () => {
  function configuring(options: object) {
    const setup = createSimulator(act((session) => configureService(session, "Acme", options)));
    for (const name of ["svc", "hidden$"]) setup.machine.accounts.add(name);
    setup.machine.services.set("Acme", { account: ".\\svc" });
    return setup;
  }

  test("needs its password again once undo has given it back, and the log says so", async () => {
    const { log } = await configuring({ account: "localService" }).install(FAIL);
    expect(log.join()).toMatch(/warning: The service Acme runs as .\\svc again.*Enter/);
  });

  test("keeps a new password at rollback, and the log says so", async () => {
    const { log } = await configuring({ account: "svc", password: "new" }).install(FAIL);
    expect(log.join()).toContain("The old one cannot be put back");
  });

  test("does not lose its password to a setting that Windows refuses", async () => {
    const { log } = await configuring({ account: "system", dependencies: ["Acme"] }).install();
    expect(log.join()).toContain("depend on itself");
    expect(log.join()).not.toContain(" again");
  });

  test("needs a password for a local name that only looks like a managed account's", async () => {
    const { log } = await configuring({ account: "hidden$" }).install();
    expect(log.join()).toContain("password is missing");
  });
});

test("a start also starts the services that it needs", async () => {
  const machine = fakeMachine();
  machine.services.set("Db");
  machine.services.set("Acme", { dependencies: ["Db", "Tcpip"] });
  const action = act((session) => startService(session, "Acme"));
  await runAction(action, { machine });
  expect(machine.services.get("Db")!.running).toBe(true);
  expect(machine.services.get("Tcpip")).toBeUndefined();
});

test("one action by itself finds the table's service", async () => {
  const tables = { ServiceInstall: [{ ServiceInstall: "S", Name: "Acme", StartType: 3 }] };
  const action = act((session) => configureService(session, "Acme", { start: "auto" }));
  expect((await runAction(action, { tables })).changes).toMatchObject([
    { change: "changed", path: "Acme", after: expect.stringContaining('"start": "auto"') },
  ]);
});

test("a password is in no log and no record, and an upgrade does not need it", async () => {
  const version = (password: string) =>
    act((session) => createService(session, "Acme", { program, account: "svc", password }));
  const setup = createSimulator(version("hunter2"));
  setup.machine.accounts.add("svc");
  const runs = [await setup.install(), await setup.upgrade({}, { actions: version("") })];
  expect(runs.map(({ result }) => result)).toEqual(["Success", "Success"]);
  expect(setup.machine.services.get("Acme")!.account).toBe(".\\svc");
  const store = setup.machine.realPath("C:\\Windows\\Installer");
  const stored = readdirSync(store, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), "utf8"));
  expect(stored.join()).toContain("svc");
  expect(JSON.stringify([runs, stored])).not.toContain("hunter2");
});

test.each([
  [{ start: "automatic" }, 'start is "automatic". Give one of "auto", "delayed"'],
  [{ startType: "auto" }, 'there is no option "startType"'],
  [{ start: "auto", recovery: { resetSeconds: 0 } }, "recovery: resetSeconds is 0"],
  [{ recovery: { actions: ["command"] } }, "command is missing"],
  [{ recovery: { actions: [{ action: "again" }] } }, 'action is "again"'],
  [{ privileges: ["debug"] }, 'privileges is ["debug"]'],
  [{ start: "auto", privileges: ["SeFlyPrivilege"] }, 'privileges is ["SeFlyPrivilege"]'],
  [{ start: "auto", account: "nobody" }, 'account is "nobody", and this computer knows no such'],
  [{ account: "users" }, "as which it cannot run"],
  [{ account: "NT SERVICE\\Other" }, "as which it cannot run"],
  [{ account: "ACME\\svc" }, "password is missing"],
  [{ password: "x" }, "account is missing"],
  [{ displayName: "off" }, "another service has that name"],
  [{ dependencies: ["Off"] }, "it would depend on itself"],
])("%j is refused, and nothing changes", async (options, message) => {
  expect(await errorOf((s) => configureService(s, "Acme", options as never))).toContain(message);
});

test("the fake machine holds Windows' rules", async () => {
  expect(await errorOf((s) => startService(s, "Nope"))).toMatch(
    /start the service Nope: it does not exist/,
  );
  expect(await errorOf((s) => stopService(s, "Nope"))).toContain("does not exist");
  expect(await errorOf((s) => configureService(s, "Nope", {}))).toContain("does not exist");
  const dependencies = [..."abcde"].map((name) => name.repeat(250));
  expect(await errorOf((s) => configureService(s, "Acme", { dependencies }))).toContain("too long");
  expect(await errorOf((s) => startService(s, "Off"))).toContain("it is disabled");
  expect(await errorOf((s) => startService(s, "a\\b"))).toContain("no slash or backslash");
  expect(await errorOf((s) => createService(s, "New", { program: "a.exe" }))).toContain("program");
  expect(await errorOf((s) => stopService(s, "Acme"), { as: "user" })).toContain(
    'use as: "system"',
  );
  expect(await errorOf((s) => getService(s, "Acme"), { as: "user" })).toBe("no error");
});
