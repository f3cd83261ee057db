import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { descriptorBytes, parseDescriptor } from "../../../actions/access/descriptor.js";
import { setAccess, type AccessOptions } from "../../../actions/index.js";
import { customAction } from "../../../runtime/index.js";
import {
  createSimulator,
  fakeMachine,
  runAction,
} from "../../../toolchain/simulate/testing/index.js";

const DATA = "C:\\ProgramData\\Acme";
const [SYSTEM, SERVICE, ADMINS, USERS] = ["S-1-5-18", "S-1-5-19", "S-1-5-32-544", "S-1-5-32-545"];
const BASE = [SYSTEM, ADMINS].map((account) => ({ account, rights: "full" }));
const LOCK = { inherit: false, grant: { localService: "modify" } } as const;

const setting = (options: AccessOptions, target = DATA, more = {}) =>
  customAction(more, (session) => setAccess(session, target, options));
const warnings = ({ log }: { log: string[] }) => log.filter((line) => line.includes("warning"));

async function machineWithFolder() {
  const machine = fakeMachine();
  await machine.files.makeFolder(DATA);
  machine.access.set(DATA, { grants: [{ account: USERS, rights: "modify" }] });
  return machine;
}

test("one call makes and locks a folder, and rollback and uninstall leave nothing", async () => {
  const setup = createSimulator(setting(LOCK, `${DATA}\\`));
  expect((await setup.install({ CA_FAIL: "1" })).changes).toEqual([]);
  const { changes } = await setup.install();
  expect(changes.map(({ kind }) => kind)).toEqual(["folder", "msi-actions.access"]);
  expect(setup.machine.access.get(DATA)).toEqual({
    owner: ADMINS,
    inherit: false,
    grants: [...BASE, { account: SERVICE, rights: "modify" }],
  });
  expect((await setup.upgrade()).changes).toEqual([]);
  expect(warnings(await setup.uninstall())).toEqual([]);
  expect(setup.changes()).toEqual([]);
});

test("an empty folder gets back the entries that the lock dropped, beside an administrator's", async () => {
  const machine = await machineWithFolder();
  const setup = createSimulator(setting(LOCK), { machine });
  expect((await setup.install()).log.join()).toContain("drops the entries of users");
  const theirs = { account: "S-1-5-32-551", rights: "read" } as const;
  machine.access.set(DATA, { grants: [...machine.access.get(DATA).grants, theirs] });
  expect((await setup.upgrade()).changes).toEqual([]);
  expect((await setup.uninstall({ CA_FAIL: "1" })).changes).toEqual([]);
  await setup.uninstall();
  expect(machine.access.get(DATA)).toMatchObject({
    inherit: true,
    grants: [theirs, { account: USERS, rights: "modify" }],
  });
});

test("a user's folder is reported and taken, and stays locked at uninstall while it has data", async () => {
  const machine = await machineWithFolder();
  const owner = machine.users[1]!.sid;
  machine.access.set(DATA, { owner, inherit: false });
  await machine.files.write(`${DATA}\\planted.yaml`, "");
  const refused = await runAction(setting({ ...LOCK, ifUntrusted: "fail" }), { machine });
  expect(refused).toMatchObject({ result: "Failure", changes: [] });

  machine.access.set(DATA, { inherit: true });
  const setup = createSimulator(setting(LOCK), { machine });
  expect((await setup.install({ CA_FAIL: "1" })).changes).toEqual([]);
  expect(warnings(await setup.install())).toEqual([expect.stringContaining(`belongs to ${owner}`)]);
  expect((await setup.uninstall()).log.join()).toContain("stays locked");
  expect(machine.access.get(DATA)).toEqual({ owner: ADMINS, inherit: false, grants: BASE });
});

test("a list that is locked already, but lets all users write, is made anew", async () => {
  const machine = await machineWithFolder();
  machine.access.set(DATA, { inherit: false });
  await runAction(setting({ inherit: false }), { machine });
  expect(machine.access.get(DATA).grants).toEqual(BASE);
});

test("a mask that only reads makes no owner trusted, and leaves no list open", async () => {
  const machine = await machineWithFolder();
  const owner = machine.users[1]!.sid;
  machine.access.set(DATA, { inherit: false });
  await runAction(setting({ inherit: false, grant: { users: 0x1 } }), { machine });
  expect(machine.access.get(DATA).grants).toEqual([...BASE, { account: USERS, rights: 0x1 }]);
  machine.access.set(DATA, { owner });
  const action = setting({ grant: { [owner]: 0x1 }, ifUntrusted: "fail" });
  expect((await runAction(action, { machine })).result).toBe("Failure");
});

test("grants are shared between products, retired by an upgrade, and spare what was there", async () => {
  const machine = await machineWithFolder();
  const grant = { users: "modify", localService: "read" } as const;
  const [a, b] = [0, 1].map(() => createSimulator(setting({ grant }), { machine }));
  const rights = () => machine.access.get(DATA).grants.map((each) => each.rights);
  await a!.install();
  await b!.install();
  await a!.uninstall();
  expect(rights()).toEqual(["modify", "read"]);
  await b!.upgrade({}, { actions: setting({ grant: { localService: 0x2_0000 } }) });
  expect(rights()).toEqual(["modify", 0x2_0000]);
  await b!.uninstall();
  expect(rights()).toEqual(["modify"]);
});

test("a key is locked in its own view, by any spelling, and unlocked though it has values", async () => {
  const options = { inherit: false, owner: "system", view: 32 } as const;
  const setup = createSimulator(setting(options, "HKEY_LOCAL_MACHINE\\Software\\Acme"));
  await setup.machine.registry.set("HKLM\\Software\\Acme", "Port", 1, { view: 32 });
  await setup.install();
  expect(setup.machine.access.get("HKLM\\Software\\Acme", { view: 32 }).owner).toBe(SYSTEM);
  expect(setup.machine.access.get("HKLM\\Software\\Acme").inherit).toBe(true);
  await setup.uninstall();
  expect(setup.changes()).toEqual([]);
});

test("a user can lock a folder of their own, and keeps access", async () => {
  const machine = fakeMachine();
  const { sid, profile } = machine.users[0]!;
  await runAction(setting({ inherit: false }, `${profile}\\Acme\\`, { as: "user" }), { machine });
  expect(machine.access.get(`${profile}\\Acme`).grants).toEqual([
    ...BASE,
    { account: sid, rights: "full" },
  ]);
});

test.each([
  [DATA, { grant: { users: "everything" } }, 'the grant for users is "everything"'],
  [DATA, { grant: { users: 0x1000_0000 } }, "a mask of specific and standard rights"],
  [DATA, { inherit: false, grant: { nobody: "read" } }, "knows no such account"],
  [DATA, { grant: ["users"] }, "Give rights by account"],
  [DATA, { view: 32 }, "only a registry key has a view"],
  [`${DATA}\\missing`, LOCK, "it does not exist"],
  ["HKLM\\Software\\Missing", LOCK, "it does not exist"],
  ["Acme", LOCK, "setAccess: "],
  ["C:\\", LOCK, "is a system folder"],
  ["C:\\ProgramData\\", LOCK, "is a system folder"],
  ["HKLM\\Software\\", LOCK, "is a system key"],
  [`${DATA}\\link`, LOCK, "leads through a link"],
  [`${DATA}\\link\\Temp`, LOCK, "leads through a link"],
  [DATA, { ...LOCK, as: "user" }, 'use as: "system"'],
])(
  "%s with %j is refused, and nothing changes",
  async (target, { as, ...options }: any, message) => {
    const machine = await machineWithFolder();
    symlinkSync(machine.realPath("C:\\Windows"), machine.realPath(`${DATA}\\link`), "junction");
    const { result, log, changes } = await runAction(setting(options, target, { as }), { machine });
    expect({ result, changes }).toEqual({ result: "Failure", changes: [] });
    expect(log.join()).toContain(message);
  },
);

test("a descriptor keeps the entries that are not understood, and the lack of a list", () => {
  const entries = [
    { type: 1, flags: 0, mask: 0x8000_0000, sid: USERS },
    { type: 9, flags: 3, mask: 1, rest: "0101000000000001000000006172747800000000" },
    { type: 0, flags: 0x13, mask: 0x1f_01ff, sid: SYSTEM },
  ];
  for (const descriptor of [
    { owner: ADMINS, group: USERS, inherit: false, autoInherited: true, entries },
    { inherit: true, entries: [] },
    { owner: SYSTEM, inherit: true, entries: null },
  ])
    expect(parseDescriptor(descriptorBytes(descriptor))).toEqual(descriptor);
});

test.each(["an upgrade", "a second product"])(
  "a grant that is dropped by the lock of %s does not outlast both",
  async (by) => {
    const machine = fakeMachine();
    await machine.files.makeFolder(DATA);
    const first = createSimulator({ a: setting({ grant: { users: "modify" } }) }, { machine });
    const second = by === "an upgrade" ? first : createSimulator({ a: setting(LOCK) }, { machine });
    await first.install();
    await (second === first
      ? first.upgrade({}, { actions: { a: setting(LOCK) } })
      : second.install());
    await second.upgrade();
    if (second !== first) await first.uninstall();
    expect(machine.access.get(DATA).grants).toEqual([
      ...BASE,
      { account: SERVICE, rights: "modify" },
    ]);
    await second.uninstall();
    expect(machine.access.get(DATA)).toMatchObject({ inherit: true, grants: [] });
  },
);

test.each(["ProgramMenuFolder", "DesktopFolder", "StartupFolder", "PersonalFolder", "TempFolder"])(
  "[%s] with an empty name after it is refused",
  async (folder) => {
    const data = { path: `[${folder}][NAME]` };
    const { log } = await runAction(customAction({ data }, (s) => setAccess(s, s.data.path, LOCK)));
    expect(log[0]).toContain("is a system folder");
  },
);
