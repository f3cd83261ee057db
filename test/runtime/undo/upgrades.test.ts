import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  addToPath,
  createShortcut,
  editJson,
  scheduleTask,
  setEnvironmentVariable,
} from "../../../actions/index.js";
import { ActionResult, customAction, input, z } from "../../../runtime/index.js";
import { adding, editing, FILE, idle, KEY, ORDERS, scene, setting, warningsOf } from "./lives.js";

const shortcut = (s, name) => createShortcut(s, { name, target: "C:\\a.exe", place: "desktop" });
const everything = (version, options = {}) =>
  customAction(options, async (s) => {
    await addToPath(s, `C:\\Acme ${version}`);
    await shortcut(s, `Acme ${version}`);
    await scheduleTask(s, {
      name: `Acme\\Sync ${version}`,
      program: "C:\\a.exe",
      triggers: [],
      runAs: "system",
    });
    await setEnvironmentVariable(s, `ACME_${version}`, "on");
    await editJson(s, `C:\\edited ${version}.json`, (doc) => doc.set("a", 1), { create: true });
    await s.files.write(`C:\\plain ${version}.txt`, "");
  });
const mentions = (setup, version) =>
  setup
    .changes()
    .filter((change) =>
      new RegExp(`[ _]${version}\\b`).test(
        [change.path, change.name, change.name && change.after].join(),
      ),
    )
    .map(({ kind, path }) => (kind === "file" ? path.split(".").pop() : kind))
    .sort();
const ALL = ["json", "lnk", "task", "txt", "value", "value"];

async function upgraded(first, second, files = {}) {
  const place = await scene(files);
  const setup = place.product({ a: first });
  await setup.install();
  const run = await setup.upgrade({}, { actions: { a: second } });
  expect(warningsOf(run)).toEqual([]);
  return { ...place, setup };
}

describe("retire", () => {
  test.each([
    [undefined, ["txt"]],
    ["all", []],
    ["none", ALL],
  ])("as %s leaves %j of the old version", async (retire, left) => {
    const { setup, stores } = await upgraded(everything("one"), everything("two", { retire }));
    expect([mentions(setup, "one"), mentions(setup, "two")]).toEqual([left, ALL]);
    await setup.uninstall();
    expect([setup.changes(), await stores()]).toEqual([[], []]);
  });

  test.each([undefined, "all"])("as %s takes nothing that is claimed again", async (retire) => {
    const action = everything("one", { retire, on: ["install", "upgrade", "repair"] });
    const { setup } = await upgraded(action, action);
    expect([(await setup.repair()).changes, mentions(setup, "one")]).toEqual([[], ALL]);
  });

  test("logs nothing where the same calls are made again", async () => {
    const action = customAction(async (s) => {
      for (const name of ["A", "B"]) await addToPath(s, `C:\\${name}`);
    });
    const setup = (await scene()).product({ a: action, b: everything("one") });
    await setup.install();
    for (let round = 0; round < 2; round++)
      expect((await setup.upgrade()).log.join()).not.toContain("undoing");
  });

  test("is undone with an upgrade that fails", async () => {
    const setup = (await scene()).product({ a: everything("one") });
    await setup.install();
    const run = await setup.upgrade({ CA_FAIL: "1" }, { actions: { a: everything("two") } });
    expect([run.result, run.changes]).toEqual(["Failure", []]);
  });

  test("also works at a repair", async () => {
    const { product, path } = await scene();
    const on = ["install", "repair"] as const;
    const setup = product(
      customAction({ on, data: { bin: "[BIN]" } }, (s) => addToPath(s, s.data.bin)),
    );
    await setup.install({ BIN: "C:\\A" });
    await setup.repair({ BIN: "C:\\B" });
    expect(await path()).toEqual(["C:\\B"]);
  });

  test("takes one of two calls that the action no longer makes", async () => {
    const both = customAction(async (s) => (await addToPath(s, "C:\\A"), addToPath(s, "C:\\B")));
    expect(await (await upgraded(both, adding("C:\\B"))).path()).toEqual(["C:\\B"]);
  });

  test("leaves what an operation made if the action no longer calls that operation", async () => {
    expect(await (await upgraded(adding("C:\\A"), idle())).path()).toEqual(["C:\\A"]);
  });

  test("leaves everything of an action that had nothing to do", async () => {
    const skipped = customAction({ retire: "all" }, () => ActionResult.NotExecuted);
    expect(await (await upgraded(adding("C:\\A"), skipped)).path()).toEqual(["C:\\A"]);
  });

  test("leaves what is made only if it is missing", async () => {
    const action = (version) =>
      customAction(async (s) => {
        if (!(await s.files.exists(FILE)))
          await editJson(s, FILE, (d) => d.set("a", 1), { create: true });
        await editJson(s, `C:\\${version}.json`, (doc) => doc.set("b", 1), { create: true });
      });
    const { json } = await upgraded(action(1), action(2));
    expect([await json(), await json("C:\\1.json")]).toEqual([{ a: 1 }, null]);
  });

  const MARKER = "C:\\marker";
  test.each([
    ["an input that is not given again", (s) => s.data.word !== "", true],
    ["a file of its own", async (s) => !(await s.files.exists(MARKER)), true],
    ["a value of its own", async (s) => !(await s.registry.get(KEY, "done")), true],
    ["its state", (s) => !s.state.get("done"), true],
    ["what node:fs finds", (s) => !existsSync(`${s.folders.programData}/a.json`), false],
  ])("leaves what hangs on %s", async (_, isDue, isSeen) => {
    const action = (more?: string) =>
      customAction({ data: { word: "[WORD]" } }, async (s) => {
        const edit = (path) => editJson(s, path, (doc) => doc.set("a", 1), { create: true });
        if (await isDue(s)) {
          await edit(FILE);
          if (isSeen) await setEnvironmentVariable(s, "ONCE", "1");
        }
        await edit("C:\\ProgramData\\a.json");
        if (more) await edit(more);
        await setEnvironmentVariable(s, "ALWAYS", "1");
        await s.files.write(MARKER, "");
        await s.registry.set(KEY, "done", 1);
        s.state.set("done", true);
      });
    const { product, json } = await scene();
    const setup = product({ a: action() });
    await setup.install({ WORD: "x" });
    expect((await setup.upgrade()).changes).toEqual([]);
    if (isSeen) await setup.upgrade({}, { actions: { a: action("C:\\new.json") } });
    expect(await json()).toEqual({ a: 1 });
    await setup.uninstall();
    expect(setup.changes()).toEqual([]);
  });

  test("takes the edit of a file that another has replaced, and logs it", async () => {
    const action = (path) =>
      customAction((s) => editJson(s, path, (doc) => doc.set("a", 1), { create: true }));
    const setup = (await scene()).product({ a: action("C:\\old.json") });
    await setup.install();
    const { log } = await setup.upgrade({}, { actions: { a: action("C:\\new.json") } });
    expect(setup.changes().map(({ path }) => path)).toEqual(["C:\\new.json"]);
    expect(log.join()).toContain("undoing C:\\old.json, which A no longer asks for.");
  });

  test.each(["before", "after"])(
    "leaves what hangs on the event, %s the other calls",
    async (side) => {
      const action = (version) =>
        customAction(async (s) => {
          const once = async () => s.event === "install" && (await addToPath(s, "D:\\Once"));
          if (side === "before") await once();
          await addToPath(s, `C:\\Acme ${version}`);
          if (side === "after") await once();
        });
      const { setup, path } = await upgraded(action(1), action(2));
      await setup.upgrade({}, { actions: { a: action(3) } });
      await setup.upgrade();
      expect(await path()).toEqual(["D:\\Once", "C:\\Acme 3"]);
    },
  );

  test.each([
    ["adds another call", ["C:\\Bin"], ["C:\\Bin", "C:\\Tools"]],
    ["renames another call", ["C:\\Acme Old"], ["C:\\Acme New"]],
  ])("leaves what hangs on the event when a version %s", async (_, first, second) => {
    const action = (entries) =>
      customAction(async (s) => {
        if (s.event === "install") await addToPath(s, "C:\\Once");
        for (const entry of entries) await addToPath(s, entry);
      });
    const { path } = await upgraded(action(first), action(second));
    expect(await path()).toEqual(["C:\\Once", ...second]);
  });

  test("leaves the install's branch of an if on the event", async () => {
    const action = customAction((s) =>
      addToPath(s, s.event === "install" ? "C:\\New" : "C:\\Later"),
    );
    expect(await (await upgraded(action, action)).path()).toEqual(["C:\\New", "C:\\Later"]);
  });

  test.each([
    [undefined, { a: 1, b: 1 }],
    ["all", { a: 1 }],
  ])("as %s leaves %j in a file that is edited again", async (retire, left) => {
    const { json } = await upgraded(editing({ a: 1, b: 1 }), editing({ a: 1 }, { retire }));
    expect(await json()).toEqual(left);
  });

  test("covers an operation of the author's own", async () => {
    const plugin = (name) =>
      customAction((s) =>
        s.operation({ name: "acme.plugin", subject: name }, () => s.files.write(`C:\\${name}`, "")),
      );
    const { setup } = await upgraded(plugin("old"), plugin("new"));
    expect(setup.changes().map(({ path }) => path)).toEqual(["C:\\new"]);
  });
});

describe.each(ORDERS)("in the order %s", (upgradeOrder) => {
  test.each([
    ["system", "user"],
    ["user", "system"],
  ])("an action that moves from %s to %s keeps its value", async (from, to) => {
    const { product, machine } = await scene();
    const action = (as) =>
      customAction({ as }, (s) => s.registry.set(`${s.user.hive}\\Software\\A`, "", 1));
    const setup = product({ a: action(from), b: idle() });
    await setup.install();
    await setup.upgrade({}, { actions: { a: action(to), b: idle() }, upgradeOrder });
    expect(await machine.registry.get("HKCU\\Software\\A", "")).toBe(1);
    await setup.uninstall();
    expect(setup.changes()).toEqual([]);
  });

  test.each(["InstallFiles", "A", "InstallFinalize"])(
    "an upgrade that fails at %s leaves the old version whole, or nothing of it",
    async (failAt) => {
      const { product, stores } = await scene();
      const setup = product({ a: everything("one"), b: setting(1) });
      await setup.install();
      const before = setup.changes();
      await setup.upgrade({}, { actions: { a: everything("two") }, upgradeOrder, failAt });
      const isGone = upgradeOrder === "afterInstallValidate";
      expect(setup.changes()).toEqual(isGone ? [] : before);
      expect(await stores()).toHaveLength(isGone ? 0 : 1);
    },
  );
});

describe("an uninstall handler", () => {
  const handled = (label, data, options = {}) =>
    customAction(
      {
        data,
        uninstall: (s) =>
          s.registry.set(
            KEY,
            "Heard",
            `${label} ${s.event} ${JSON.stringify(s.data)} ${s.state.get("id")}`,
          ),
        ...options,
      },
      (s) => s.state.set("id", 7),
    );

  async function heardAfter(actions) {
    const { product, value, stores } = await scene();
    const setup = product({ a: handled("old", { site: "[SITE]" }) });
    await setup.install({ SITE: "shop" });
    await setup.upgrade({}, { actions });
    const early = await value("Heard");
    expect([warningsOf(await setup.uninstall()), await stores()]).toEqual([[], []]);
    return [early, await value("Heard")];
  }
  const OLD = 'old uninstall {"site":"shop"} 7';

  test("is the new version's, if that understands the stored inputs", async () => {
    const a = handled("new", { site: "[SITE]" }, { on: "install" });
    expect(await heardAfter({ a })).toEqual([undefined, OLD.replace("old", "new")]);
  });

  test("is the old version's, once the inputs have changed", async () => {
    const a = handled("new", { port: input("[PORT]", z.coerce.number()) }, { on: "install" });
    expect(await heardAfter({ a })).toEqual([undefined, OLD]);
  });

  test("of a dropped action runs at the upgrade", async () => {
    expect(await heardAfter({ b: idle() })).toEqual([OLD, OLD]);
  });

  test("that a later version adds gets what inputs there are, with a warning", async () => {
    const { product, value } = await scene();
    const setup = product({ a: setting(1) });
    await setup.install();
    await setup.upgrade(
      {},
      { actions: { a: handled("new", { site: "[SITE]" }, { on: "install" }) } },
    );
    expect(warningsOf(await setup.uninstall()).join()).toContain("gets data.site as it was stored");
    expect(await value("Heard")).toBe('new uninstall {"site":""} undefined');
  });

  test("that fails is logged, stays in the record, and is called by the next run", async () => {
    const { product, stores } = await scene();
    let calls = 0;
    const uninstall = () => (calls++ === 0 ? ActionResult.Failure : undefined);
    const setup = product({ a: idle({ uninstall }) });
    await setup.install();
    const run = await setup.upgrade({}, { actions: { b: idle() } });
    expect([run.result, calls]).toEqual(["Success", 1]);
    expect(warningsOf(run).join()).toMatch(/handler of A failed.*stay in .*record\.json/);
    await setup.uninstall();
    expect([calls, await stores()]).toEqual([2, []]);
  });

  test("that fails is called with its old inputs when the product is installed again", async () => {
    const { product, stores } = await scene();
    const calls: string[] = [];
    const uninstall = (s) => (calls.push(s.data.x) === 1 ? ActionResult.Failure : undefined);
    const setup = product({ a: idle({ data: { x: "[X]" }, uninstall }) });
    await setup.install({ X: "old" });
    await setup.uninstall();
    await setup.install({ X: "new" });
    await setup.uninstall();
    expect([calls, await stores()]).toEqual([["old", "old", "new"], []]);
  });
});
