/** Faults that the lives of model/ have shown, each in its plainest form. */
import { expect, onTestFinished, test } from "vitest";
import { addToPath, editJson, editXml } from "../../../actions/index.js";
import { customAction, type Session } from "../../../runtime/index.js";
import { fakeMachine } from "../../../toolchain/simulate/testing/machine.js";
import { createInternalSimulator } from "../../../toolchain/simulate/testing/simulator.js";

const FOLDER = "C:\\ProgramData\\Acme";
const FILE = `${FOLDER}\\a.txt`;
const SHIPPED = "C:\\Program Files\\Product\\a.txt";
const KEY = "HKLM\\Software\\Acme";
const REPAIRS = { on: ["install", "upgrade", "repair"] } as const;

const write = (text: string) => (session: Session) => session.files.write(FILE, text);
const remove = (session: Session) => session.files.remove(FILE);
const set = (text: string) => (session: Session) => session.registry.set(KEY, "v", text);

/** A machine, with the file if it is given a text. */
async function start(text?: string) {
  const machine = fakeMachine();
  onTestFinished(() => machine.dispose());
  const { files } = machine;
  if (text) await files.write(FILE, text);
  let count = 0;
  return {
    ...machine,
    product(actions, options = {}) {
      const defaults = { ProductCode: `{00000000-0000-4000-8000-00000000000${++count}}` };
      return createInternalSimulator(actions, { ...options, defaults, machine });
    },
    lock: (path) => machine.lock(path),
    text: async (path = FILE) => ((await files.exists(path)) ? files.readText(path) : undefined),
    value: () => machine.registry.get(KEY, "v"),
  };
}

test("a repair leaves a file that another product has since written with the original's text", async () => {
  const { product, text } = await start();
  const [first, second] = [product(customAction(write("b"))), product(customAction(write("a")))];
  await first.install();
  await second.install();
  await first.upgrade();
  await second.repair();
  expect(await text()).toBe("b");
});

test("a user's value comes back into a key that an earlier version made", async () => {
  const { product, registry, value } = await start();
  const setup = product(customAction(set("ours")));
  await setup.install();
  await registry.set(KEY, "v", "theirs");
  const action = customAction({ retire: "all" }, (session) => session.registry.remove(KEY, "v"));
  await setup.upgrade({}, { actions: action });
  await setup.uninstall();
  expect(await value()).toBe("theirs");
});

test("a user's file comes back into a folder that went with another product", async () => {
  const { product, files, text } = await start();
  const maker = product(customAction((session) => session.files.makeFolder(FOLDER)));
  const remover = product(customAction(remove));
  await maker.install();
  await files.write(FILE, "theirs");
  await remover.install();
  await maker.uninstall();
  await remover.uninstall();
  expect(await text()).toBe("theirs");
});

test("a repair keeps the first original where its action had found the value right", async () => {
  const { product, registry, value } = await start();
  await registry.set(KEY, "v", "first");
  const setup = product({ One: customAction(set("b")), Two: customAction(REPAIRS, set("b")) });
  await setup.install();
  await registry.remove(KEY, "v");
  await setup.repair();
  await setup.uninstall();
  expect(await value()).toBe("first");
});

test("a file that two products remove comes back with the second to go", async () => {
  const { product, text } = await start("first");
  const [first, second] = [product(customAction(remove)), product(customAction(remove))];
  await first.install();
  await second.install();
  await first.uninstall();
  expect(await text()).toBeUndefined();
  await second.uninstall();
  expect(await text()).toBe("first");
});

test("the original is kept where another product has built on a killed run's half-done work", async () => {
  const { product, files } = await start("first");
  const [killed, other] = [product(customAction(write("a"))), product(customAction(write("b")))];
  await killed.install({}, { killAt: "Action" });
  await other.install();
  const { notes } = await killed.install({}, { failAt: "InstallFinalize" });
  const [, kept] = /The original is kept as (.*)\.$/m.exec(notes.join("\n"))!;
  expect(await files.readText(kept!)).toBe("first");
});

test("a file that the package has put back after a killed run is not kept twice", async () => {
  const { product } = await start();
  const action = customAction((session) => session.files.remove(SHIPPED));
  const setup = product(action, { files: { "a.txt": "shipped" } });
  await setup.install({}, { killAt: "Action" });
  await setup.install();
  await setup.uninstall();
  expect(setup.changes()).toEqual([]);
});

test("recovery from a killed repair leaves what Windows Installer has rolled back", async () => {
  const { product, text } = await start();
  const Edit = customAction(REPAIRS, (session) => session.files.write(SHIPPED, "ours"));
  const Other = customAction({ on: ["modify"] }, () => undefined);
  const setup = product({ Edit, Other }, { files: { "a.txt": "shipped" } });
  await setup.install();
  await setup.repair({}, { killAt: "Edit" });
  await setup.modify();
  expect(await text(SHIPPED)).toBe("ours");
});

test("a repair keeps the first original of a setting that one of several calls edits", async () => {
  const { product, files, text } = await start('{ "x": 0, "y": 0 }');
  const action = customAction(REPAIRS, async (session) => {
    for (const name of ["x", "y"]) await editJson(session, FILE, (doc) => doc.set([name], 1));
  });
  const setup = product(action);
  await setup.install();
  await files.write(FILE, '{ "x": 1, "y": 2, "z": 2 }');
  await setup.repair();
  await setup.uninstall();
  expect(await text()).toBe('{ "x": 0, "y": 0, "z": 2 }');
});

test("a repair keeps the first original where another action has edited the file since", async () => {
  const { product, files, text } = await start('{ "x": 0, "y": 0 }');
  const edit = (name) => (session) => editJson(session, FILE, (doc) => doc.set([name], 1));
  const setup = product({ One: customAction(REPAIRS, edit("x")), Two: customAction(edit("y")) });
  await setup.install();
  await files.write(FILE, '{ "x": 2, "y": 1 }');
  await setup.repair();
  await setup.uninstall();
  expect(await text()).toBe('{ "x": 0, "y": 0 }');
});

test("an element that we added goes, though a repair has only mended its attribute", async () => {
  const original = "<configuration><appSettings></appSettings></configuration>";
  const { product, files, text } = await start(original);
  const setup = product(
    customAction(REPAIRS, (session) =>
      editXml(session, FILE, (doc) => doc.setAppSetting("y", "ours")),
    ),
  );
  await setup.install();
  await files.write(FILE, (await text())!.replace("ours", "theirs"));
  await setup.repair();
  await setup.uninstall();
  expect(await text()).toBe(original);
});

const ENVIRONMENT = "HKLM\\SYSTEM\\CurrentControlSet\\Control\\Session Manager\\Environment";
const onPath = (folder) => customAction((session) => addToPath(session, folder));
const editing = (...edits) =>
  customAction(REPAIRS, async (session) => {
    for (const edit of edits)
      await editJson(session, FILE, (doc) => void edit(doc), { create: true });
  });

test("an entry that an upgrade retired, and the user then added, stays", async () => {
  const { product, registry } = await start();
  const [setup, path] = [product(onPath("C:\\one")), await registry.get(ENVIRONMENT, "Path")];
  await setup.install();
  await setup.upgrade({}, { actions: onPath("C:\\two") });
  await registry.set(ENVIRONMENT, "Path", `${path};C:\\two;C:\\one`, { type: "REG_EXPAND_SZ" });
  await setup.uninstall();
  expect(await registry.get(ENVIRONMENT, "Path")).toBe(`${path};C:\\one`);
});

test("a repair that puts back a setting which was right already does not make it ours", async () => {
  const { product, files, text } = await start('{ "x": 1 }');
  const setup = product(editing((doc) => doc.set(["x"], 1)));
  await setup.install();
  await files.write(FILE, '{ "x": 2 }');
  await setup.repair();
  await setup.uninstall();
  expect(await text()).toBe('{ "x": 1 }');
});

test("edits that a locked file kept go with the product that has built on them", async () => {
  const { product, lock, text } = await start('{ "x": 0, "y": 0 }');
  const action = editing(
    (doc) => doc.set(["x"], 1),
    (doc) => doc.set(["y"], 1),
  );
  const [first, second] = [product(action), product(action)];
  await first.install();
  const unlock = lock(FILE);
  await first.uninstall();
  unlock();
  await second.install();
  await first.install();
  await first.uninstall();
  await second.uninstall();
  expect(await text()).toBe('{ "x": 0, "y": 0 }');
});

test("a file goes with the last product that edits it, though its maker was dropped in between", async () => {
  const { product, text } = await start();
  const first = product({ One: editing((doc) => doc.set(["y"], 1)) });
  const second = product(editing((doc) => doc.set(["x"], 1)));
  await first.install();
  await second.install();
  await first.upgrade({}, { actions: { Two: editing((doc) => doc.remove(["x"])) } });
  await second.uninstall();
  await first.uninstall();
  expect(await text()).toBeUndefined();
});

test("a shipped file that comes back does not get the edits of a dropped action", async () => {
  const { product, text } = await start();
  const edit = (name) =>
    customAction({ on: "install" }, (session) =>
      editJson(session, SHIPPED, (doc) => doc.set([name], 1)),
    );
  const setup = product(
    { One: edit("x"), Two: edit("y") },
    { files: { "a.txt": '{ "x": 0, "y": 0 }' } },
  );
  await setup.install();
  await setup.upgrade({}, { actions: { Two: edit("y") }, upgradeOrder: "afterInstallValidate" });
  expect(await text(SHIPPED)).toBe('{ "x": 0, "y": 1 }');
});

test("an upgrade does not make again what another product has taken out", async () => {
  const { product, text } = await start();
  const One = editing((doc) => doc.set(["x"], 1));
  const first = product({
    One,
    Two: editing(
      (doc) => doc.set(["y"], 1),
      (doc) => doc.remove(["x"]),
    ),
  });
  const second = product(editing((doc) => doc.set(["y"], 1)));
  await first.install();
  await second.install();
  await first.upgrade({}, { actions: { One: customAction({ condition: "0" }, () => {}) } });
  await second.upgrade();
  expect(JSON.parse((await text())!)).toEqual({ x: 1, y: 1 });
});

test("someone's value stays, though an earlier version once wrote the same", async () => {
  const { product, registry, value } = await start();
  const setup = product(customAction(set("one")));
  await setup.install();
  await registry.set(KEY, "v", "theirs");
  await setup.upgrade({}, { actions: customAction(set("two")) });
  await registry.set(KEY, "v", "one");
  await setup.uninstall();
  expect(await value()).toBe("one");
});

test("a shared folder goes with a file that was locked when its product went", async () => {
  const { product, files, lock } = await start();
  const maker = product(customAction((session) => session.files.makeFolder(FOLDER)));
  const writer = product(customAction(write("a")));
  await maker.install();
  await writer.install();
  const unlock = lock(FILE);
  await writer.uninstall();
  await maker.uninstall();
  unlock();
  await writer.install();
  await writer.uninstall();
  expect(await files.exists(FOLDER)).toBe(false);
});

test("a shipped file that a repair has removed again does not come back after an upgrade", async () => {
  const { product, files } = await start();
  const One = customAction(REPAIRS, (session) => session.files.remove(SHIPPED));
  const Two = customAction((session) => session.files.remove(SHIPPED));
  const setup = product({ A: Two, B: One }, { files: { "a.txt": "shipped" } });
  await setup.install();
  await setup.repair();
  const idle = customAction(() => {});
  await setup.upgrade({}, { actions: { A: idle, B: idle }, files: {} });
  await setup.uninstall();
  expect(await files.exists(SHIPPED)).toBe(false);
});
