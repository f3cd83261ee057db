/** An edit by index, in a list that somebody changes afterwards. JSON is YAML too. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { editJson, editYaml } from "../../../actions/index.js";
import { yamlFormat } from "../../../actions/yaml/index.js";
import { SEEDED } from "../../support/seeded.js";
import { drafted, installed } from "./editing.js";

const listOf = (...items) => JSON.stringify({ list: items });

describe.each([
  ["JSON", editJson],
  ["YAML", editYaml],
])("in %s", (_, editor) => {
  async function uninstalled(before, edit, changed) {
    const file = await installed(editor, before, edit);
    file.write(changed);
    await file.run("uninstall");
    return { list: parse(file.text()).list, warnings: file.warnings() };
  }
  const turnOn = (doc) => doc.set(["list", 0, "on"], true);
  const [ours, theirs] = [
    { name: "ours", on: true },
    { name: "theirs", on: true },
  ];

  test.each([
    ["put before it", [theirs, ours], [theirs, { name: "ours" }]],
    [
      "put before it, and changed it",
      [theirs, { ...ours, x: 1 }],
      [theirs, { name: "ours", x: 1 }],
    ],
    ["renamed it", [{ ...ours, name: "new" }], [{ name: "new" }]],
  ])("uninstall finds our item when a user has %s", async (_, changed, list) => {
    const found = await uninstalled(listOf({ name: "ours" }), turnOn, listOf(...changed));
    expect(found).toEqual({ list, warnings: [] });
  });

  test("an item that has taken the index of ours is left alone", async () => {
    const found = await uninstalled(listOf({ name: "ours" }, theirs), turnOn, listOf(theirs));
    expect(found.list).toEqual([theirs]);
    expect(found.warnings).toEqual([expect.stringContaining("is in a list that was changed")]);
  });

  test("a plain item gets its old value where it now stands", async () => {
    const edit = (doc) => doc.set(["list", 1], "new");
    const found = await uninstalled(listOf("a", "old"), edit, listOf("z", "a", "new"));
    expect(found.list).toEqual(["z", "a", "old"]);
  });

  test("removing by a fixed index is warned of, and by one that was looked up is not", async () => {
    const fixed = await installed(editor, listOf("x", "y"), (doc) => doc.remove(["list", 0]));
    expect(fixed.warnings()).toEqual([expect.stringContaining("an upgrade would remove another")]);
    const sought = await installed(editor, listOf("x", "y"), (doc) =>
      doc.remove(["list", doc.get("list").indexOf("x")]),
    );
    expect([parse(sought.text()).list, sought.warnings()]).toEqual([["y"], []]);
  });

  test("a dotted name beside its nested twin is warned of", async () => {
    const file = await installed(editor, '{"a":{"b":1}}', (doc) => doc.set("a.b", 2));
    expect(file.warnings()).toEqual([expect.stringContaining('["a.b"] is added beside ["a","b"]')]);
  });

  test.each([
    [Promise.resolve(1), "Await it first"],
    [{ inner: new Map([["a", 1]]) }, "cannot hold a Map"],
  ])("a value that would be written as {} is refused: %#", async (value, remedy) => {
    const file = await installed(editor, "{}", (doc) => doc.set("a", value));
    expect([file.text(), file.error()]).toEqual(["{}", expect.stringContaining(remedy)]);
  });
});

test("however the items are reordered, dropped or added to, only our edit is undone", () => {
  const item = fc.record({ id: fc.nat(30), on: fc.boolean(), kind: fc.constantFrom("a", "b") });
  const items = fc.uniqueArray(item, { selector: ({ id }) => id, minLength: 2, maxLength: 7 });
  fc.assert(
    fc.property(items, fc.nat(), fc.array(fc.integer(), { minLength: 7 }), (all, pick, ranks) => {
      const before = all.slice(1);
      const own = before[pick % before.length];
      const edit = (doc) => doc.set(["list", before.indexOf(own), "on"], !own.on);
      const rank = (one) => ranks[all.indexOf(one)];
      const wanted = all
        .filter((one) => one === own || rank(one) % 3 !== 0)
        .sort((a, b) => rank(a) - rank(b));
      const changed = wanted.map((one) => (one === own ? { ...own, on: !own.on } : one));
      const { undo } = drafted(yamlFormat, listOf(...before), edit);
      expect(parse(undo(listOf(...changed))).list).toEqual(wanted);
    }),
    SEEDED,
  );
});
