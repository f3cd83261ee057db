import { describe, expect, test } from "vitest";
import {
  closePrograms,
  launchProgram,
  restartAction,
  restartPrograms,
} from "../../../actions/index.js";
import { customAction } from "../../../runtime/index.js";
import {
  createSimulator,
  fakeMachine,
  runAction,
} from "../../../toolchain/simulate/testing/index.js";

const FOLDER = "C:\\Program Files\\Product";
const APP = `${FOLDER}\\app.exe`;
const data = { folder: "[INSTALLDIR]" };
const files = { "app.exe": "1" };
const pathsOn = (machine) => machine.processes.list().map(({ path }) => path);

async function closing(options, prepare, more = {}) {
  const machine = fakeMachine();
  await prepare(machine);
  let closed;
  const action = customAction({ name: "Close", ...more }, async (session) => {
    closed = await closePrograms(session, options);
  });
  const run = await runAction(action, { machine });
  return { ...run, closed, machine, log: run.log.join("\n") };
}

describe("closePrograms", () => {
  test("asks, then ends, and spares a service and a namesake elsewhere", async () => {
    const { closed, machine, log, changes } = await closing(
      { folder: "c:/program files/product/" },
      ({ processes, users }) => {
        processes.start(APP);
        processes.start(APP, { user: users[1].sid });
        processes.start(`${FOLDER}\\bin\\tray.exe`, { ignoresClose: true });
        processes.start(`${FOLDER}\\agent.exe`, { service: true });
        processes.start(`${FOLDER} 2\\app.exe`);
      },
    );
    expect(closed).toMatchObject([
      { path: APP, user: machine.users[0]!.sid, forced: false },
      { path: APP, user: machine.users[1]!.sid, forced: true },
      { path: `${FOLDER}\\bin\\tray.exe`, forced: true },
    ]);
    expect(pathsOn(machine)).toEqual([`${FOLDER}\\agent.exe`, `${FOLDER} 2\\app.exe`]);
    expect(changes.map(({ change, path }) => `${change} ${path}`)).toEqual([
      `removed ${APP}`,
      `removed ${FOLDER}\\bin\\tray.exe`,
    ]);
    expect(log).toMatch(/agent\.exe \(process \d+\) belongs to a service/);
    expect(log).toMatch(/Ended .*tray\.exe .* What it had not saved is lost\./);
  });

  test("without force, one that stays is a warning", async () => {
    const { closed, log, result } = await closing({ files: [APP], force: false }, (machine) =>
      machine.processes.start(APP, { ignoresClose: true }),
    );
    expect([result, closed]).toEqual(["Success", []]);
    expect(log).toMatch(/warning: .*app\.exe .* is still running: it did not close when asked\./);
  });

  test("an immediate action closes only its own user's, and says so", async () => {
    async function prepare({ processes, users, files }) {
      await files.write(APP, "");
      for (const { sid } of users) processes.start(APP, { user: sid });
    }
    const { machine, log } = await closing({ folder: FOLDER }, prepare, { execute: "immediate" });
    expect(machine.processes.list()).toMatchObject([{ user: machine.users[1]!.sid }]);
    expect(log).toContain("warning: Another account runs app.exe, which only a deferred");
  });

  test.each([
    [{}, "has nothing to close"],
    [{ name: "app.exe" }, 'there is no option "name"'],
    [{ files: ["app.exe"] }, 'files: "app.exe" is not a full path'],
    [{ folder: "" }, 'folder is "". Give some text.'],
    [{ folder: FOLDER, timeout: -1 }, "timeout is -1. Give whole milliseconds"],
    ...[
      "C:\\",
      "C:\\Users\\Ann\\Downloads",
      "C:\\Program Files (Arm)",
      `${FOLDER}\\..`,
      "C:\\windows\\System32",
      "D:\\Users\\Ann\\AppData\\Local",
    ].map((folder) => [{ folder }, "which holds other products' programs"]),
  ])("%j is refused", async (options, message) => {
    const { machine, log } = await closing(options, (machine) => machine.processes.start(APP));
    expect(log).toContain(message);
    expect(pathsOn(machine)).toEqual([APP]);
  });
});

describe("starting again", () => {
  const on = ["upgrade", "repair", "uninstall"] as const;
  const close = async (session) =>
    void (await closePrograms(session, { folder: session.data.folder, restart: true }));
  const handlers = { commit: restartPrograms, rollback: restartPrograms };
  const deferred = { close: customAction({ on, data, before: "RemoveFiles", ...handlers }, close) };
  const immediate = {
    close: customAction({ on, data, execute: "immediate", before: "InstallValidate" }, close),
    restart: restartAction({ only: ["APP.EXE"], args: ["--again"] }),
  };

  async function running(actions) {
    const setup = createSimulator(actions, { files, upgradeOrder: "late" });
    await setup.install();
    for (const args of [["one"], ["two"]]) setup.machine.processes.start(APP, { args });
    return setup;
  }

  describe.each([
    ["an immediate action", immediate, ["--again"]],
    ["a deferred action", deferred, []],
  ])("what %s has closed", (_, actions, args) => {
    test.each([
      ["upgrade", {}],
      ["upgrade", { CA_FAIL: "1" }],
      ["repair", {}],
      ["uninstall", { CA_FAIL: "1" }],
    ])("runs once after %s with %j", async (event, properties) => {
      const setup = await running(actions);
      await setup[event](properties);
      const { sid: user } = setup.machine.users[0]!;
      expect(setup.machine.processes.list()).toEqual([{ path: APP, user, args }]);
    });

    test("stays closed after an uninstall", async () => {
      const setup = await running(actions);
      expect((await setup.uninstall()).log.join("\n")).not.toContain("warning");
      expect(setup.changes()).toEqual([]);
    });

    test("stays closed with rollback disabled, as the files have yet to be replaced", async () => {
      const setup = await running(actions);
      const { log } = await setup.upgrade({ DISABLEROLLBACK: "1" });
      expect(pathsOn(setup.machine)).toEqual([]);
      expect(log.join("\n")).toContain("is not started again: with rollback disabled");
    });

    test("is not started by the run that clears up after a killed one", async () => {
      const setup = await running(actions);
      await setup.repair({}, { killAt: "InstallFinalize" });
      await setup.repair();
      expect(pathsOn(setup.machine)).toEqual([]);
    });
  });

  test.each(["afterInstallInitialize", "afterInstallExecute", "afterInstallFinalize"])(
    "what the old version has closed runs once after an upgrade in the order %s",
    async (upgradeOrder) => {
      const options = { on: [...on, "replaced"], data, before: "ProcessComponents", ...handlers };
      const setup = await running({ close: customAction(options, close) });
      await setup.upgrade({}, { upgradeOrder });
      expect(pathsOn(setup.machine)).toEqual([APP]);
    },
  );

  test("each user gets their own back, and a service account none", async () => {
    const setup = await running(deferred);
    const { processes, users } = setup.machine;
    for (const user of [users[1]!.sid, "S-1-5-18"]) processes.start(APP, { user });
    await setup.repair();
    expect(processes.list().map(({ user }) => user)).toEqual(users.map(({ sid }) => sid));
  });

  test("only the programs that are named are started", async () => {
    const setup = await running(immediate);
    await setup.machine.files.write(`${FOLDER}\\updater.exe`, "");
    setup.machine.processes.start(`${FOLDER}\\updater.exe`);
    await setup.repair();
    expect(pathsOn(setup.machine)).toEqual([APP]);
  });
});

describe("launchProgram", () => {
  async function launching(program, options, UILevel = "5", more: object = { execute: "commit" }) {
    let started;
    const action = customAction({ name: "Launch", ...more }, async (session) => {
      started = await launchProgram(session, program, options);
    });
    const setup = createSimulator(action, { files });
    const log = (await setup.install({ UILevel })).log.join("\n");
    return { started, log, ...setup.machine };
  }

  test("starts it as the installing user, also from a system action", async () => {
    const { started, processes, users, log } = await launching(APP, { args: ["a b"] });
    expect(processes.list()).toEqual([{ path: APP, user: users[0]!.sid, args: ["a b"] }]);
    expect([started, log.includes("warning")]).toEqual([true, false]);
  });

  test("starts it in a silent install only on request", async () => {
    const silent = await launching(APP, {}, "2");
    expect([silent.started, silent.processes.list()]).toEqual([false, []]);
    expect(silent.log).toContain("app.exe is not started: the install is silent.");
    expect((await launching(APP, { evenIfSilent: true }, "2")).started).toBe(true);
  });

  test("warns in a deferred action, where a rollback may yet come", async () => {
    const { log } = await launching(APP, {}, "5", {});
    expect(log).toMatch(/warning: Started .*, which a rollback would not close/);
  });

  test.each([
    ["none.exe", {}, "warning: C:\\none.exe is not started: there is no such file."],
    ["Program Files\\Product\\app.exe", { workingFolder: "C:\\No" }, "C:\\No, does not exist."],
    ["a.cmd", {}, "Cannot launch C:\\a.cmd: it is no .exe file."],
    ["a.exe", { args: "-x" }, 'args is "-x". Give an array of strings.'],
    ["a.exe", { args: ["x".repeat(33_000)] }, "longer than 32766 characters"],
    ["a.exe", { workingFolder: "bin" }, 'workingFolder: "bin" is not a full path'],
  ])("says why %s does not start", async (name, options, message) => {
    const { log, processes } = await launching(`C:\\${name}`, options);
    expect(log).toContain(message);
    expect(processes.list()).toEqual([]);
  });
});
