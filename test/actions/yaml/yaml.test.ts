import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { editYaml } from "../../../actions/index.js";
import { yamlFormat } from "../../../actions/yaml/index.js";
import { readByPyYaml } from "../../support/readers.js";
import { awkwardText, SEEDED, slowRuns, textOf } from "../../support/seeded.js";
import { drafted, installed } from "../config/editing.js";

const edited = (content, edit, options?) => installed(editYaml, content, edit, options);
const draft = (text, edit) => drafted(yamlFormat, text, edit);

const SHIPPED = `## @param api_key - string - required
#
# api_key:

## @param logs - custom object
# logs:

  ## @param enabled - boolean
  #
  # enabled: false

# enabled: true
# proxy:
#   https: x

#master: salt
`;

test.each([
  ["a:   1   # one\nb: 2\n", (d) => d.set("a", "x"), "a:   x   # one\nb: 2\n"],
  ["a: 'x'\r\nb: \"y\"", (d) => (d.set("a", "p"), d.set("b", "C:\\t")), "a: 'p'\r\nb: \"C:\\\\t\""],
  ["a: 1", (d) => d.set("dir", "C:\\a b\\new"), "a: 1\r\ndir: C:\\a b\\new"],
  ["a: 1\rb: 2\r", (d) => d.set("c", "no"), 'a: 1\rb: 2\rc: "no"\r'],
  ["a: yes\nb: 010\n", (d) => (d.set("a", "yes"), d.set("b", 10)), 'a: "yes"\nb: 10\n'],
  ["a:\n    b: 1\n", (d) => d.set(["c", "d"], [1]), "a:\n    b: 1\nc:\n    d:\n        - 1\n"],
  ["a:\n- 1\nb: 2\n", (d) => (d.add("a", 2), d.add("c", 3)), "a:\n- 1\n- 2\nb: 2\nc:\n- 3\n"],
  [
    "a: # none\nb: ~\n",
    (d) => (d.set(["a", "x"], 1), d.add("b", 2)),
    "a: # none\n  x: 1\nb:\n  - 2\n",
  ],
  ["m: salt # c\n", (d) => d.set("m", ["a", "b"]), "m: # c\n  - a\n  - b\n"],
  ["m: # c\n  - a\n  - b\nn: 1\n", (d) => d.set("m", "a"), "m: a # c\nn: 1\n"],
  ["l: [a, b]\n", (d) => (d.add("l", "b"), d.add("l", "c,d")), 'l: [a, b, "c,d"]\n'],
  [
    "m: {a: 1, b: 2}\n",
    (d) => (d.remove(["m", "a"]), d.set(["m", "c", "d"], 3)),
    "m: {b: 2, c: {d: 3}}\n",
  ],
  ["l: [\n  a, # 1\n  b # 2\n]\n", (d) => d.add("l", "c"), "l: [\n  a, # 1\n  b, # 2\n  c\n]\n"],
  ["- a\n", (d) => d.remove([0]), "[]\n"],
  ["a:\n  t: 1\n\nb:\n  t: 1\n\nc: 1\n", (d) => d.remove("c"), "a:\n  t: 1\n\nb:\n  t: 1\n\n"],
  ["l: []\n", (d) => d.add("l", 1), "l: [1]\n"],
  ["a: 1\n# b\nb: 2 # two\nc: 3\n", (d) => d.remove("b"), "a: 1\n# b\nc: 3\n"],
  ["a: # c\n  # b\n  b: 2\n", (d) => d.remove(["a", "b"]), "a: {} # c\n  # b\n"],
  ["- a: 1\n  b: 2\n- c: 3\n", (d) => (d.remove([0, "a"]), d.remove([1, "c"])), "- b: 2\n- {}\n"],
  ["l:\n  - a\n  - b\n", (d) => d.remove(["l", 0]), "l:\n  - b\n"],
  ["t: |\n  x\n  y\nb: 1\n", (d) => d.set("t", "p\nq"), 't: "p\\nq"\nb: 1\n'],
  ["t: |+\n  # b: 0\n\n", (d) => d.set("b", 1), "t: |+\n  # b: 0\n\nb: 1\n"],
  ["k: !secret x\nj: &u 1\n", (d) => (d.set("k", "x"), d.set("j", 2)), "k: x\nj: &u 2\n"],
  [
    "d: &d\n  a: 1\nx:\n  <<: *d\n",
    (d) => d.set(["x", "a"], 2),
    "d: &d\n  a: 1\nx:\n  <<: *d\n  a: 2\n",
  ],
  ["d: &d 1\nx: *d\n", (d) => d.set("x", 2), "d: &d 1\nx: 2\n"],
  ["---\n# c\n...\n", (d) => d.set("a", 1), "---\n# c\na: 1\n...\n"],
  ["# c\n", (d) => d.set([], { a: 1, b: [] }), "# c\na: 1\nb: []\n"],
  ["a: 1\n", (d) => d.set("id", 1161888007138312193n), "a: 1\nid: 1161888007138312193\n"],
  [
    "o:\n  #user: x\n  h: 1\n#user: y\n",
    (d) => d.set(["o", "user"], "u"),
    "o:\n  #user: x\n  user: u\n  h: 1\n#user: y\n",
  ],
  [
    "a:\n  h: 1\n# b:\n#   p: 1\n",
    (d) => d.set(["a", "p"], 2),
    "a:\n  h: 1\n  p: 2\n# b:\n#   p: 1\n",
  ],
  ["a:\n# b: 0\n  h: 1\n", (d) => d.set("b", 2), "a:\n# b: 0\n  h: 1\nb: 2\n"],
  [
    "s:\n  on: yes # c\n  id: 1161888007138312193\n  v: 1.10\n  n: a\n",
    (d) => d.set("s", { ...d.get("s"), n: "b" }),
    "s:\n  on: yes # c\n  id: 1161888007138312193\n  v: 1.10\n  n: b\n",
  ],
  [
    "l:\n  - a # 1\n  - c # 3\n",
    (d) => d.set("l", ["a", "b", "c"]),
    "l:\n  - a # 1\n  - b\n  - c # 3\n",
  ],
])("an edit to %j follows its style, and comes out of a changed file", (before, edit, after) => {
  const { text, undo, warnings } = draft(before, edit);
  expect(text).toBe(after);
  const theirs = `# theirs${/\r\n?|\n/.exec(after)}`;
  expect(undo(theirs + after)).toBe(theirs + before);
  expect(warnings.filter((warning) => !warning.includes("has that index"))).toEqual([]);
});

test("in a file that is all comments, each new key goes under its twin", async () => {
  const file = await edited(SHIPPED, (doc) => {
    doc.set("master", ["a"]);
    doc.set(["logs", "enabled"], true);
    doc.set("api_key", "0123");
    doc.set(["proxy", "https"], "http://p:3128");
    doc.set("enabled", false);
  });
  const under = (text, twin, lines) => text.replace(`${twin}\n`, `${twin}\n${lines}\n`);
  const wanted = [
    ["# api_key:", 'api_key: "0123"'],
    ["# logs:", "logs:"],
    ["  # enabled: false", "  enabled: true"],
    ["# enabled: true", "enabled: false"],
    ["#   https: x", "proxy:\n  https: http://p:3128"],
    ["#master: salt", "master:\n  - a"],
  ].reduce((text, [twin, lines]) => under(text, twin, lines), SHIPPED);
  expect(file.text()).toBe(wanted);
  file.write(`${wanted}mine: 1\n`);
  await file.run("uninstall");
  expect([file.text(), file.warnings()]).toEqual([`${SHIPPED}mine: 1\n`, []]);
});

test("the user's value and comment stay at uninstall, unless a repair has set ours again", async () => {
  for (const repair of [false, true]) {
    const file = await edited(
      "a: 10\nb: 1\n",
      (d) => (d.set("a", 50), d.set("b", 2), d.add("l", 1)),
    );
    file.write("l: [0, 1]\nb: 2 # mine\na: 70\n");
    if (repair) await file.run("repair");
    await file.run("uninstall");
    expect(file.text()).toBe(`l: [0]\nb: 1 # mine\na: ${repair ? 10 : 70}\n`);
    expect(file.warnings().join()).toMatch(repair ? /^$/ : /\["a"\] was changed after the install/);
  }
});

test("edits come out of a file that a program has written anew", () => {
  const { text, undo } = draft("a:\n  b:\n    - 1\n  c: |\n    x\n", (doc) => {
    doc.set(["a", "b"], 2);
    doc.remove(["a", "c"]);
  });
  for (const again of [JSON.stringify(parse(text)), stringify(parse(text), { indent: 6 })])
    expect(parse(undo(again))).toEqual({ a: { b: [1], c: "x\n" } });
});

test("an edit that someone has since given an alias stays, with a warning", () => {
  const { undo, warnings } = draft("a: 1\n", (doc) => doc.set("a", 2));
  expect(undo("a: &x 2\nb: *x\n")).toBe("a: &x 2\nb: *x\n");
  expect(warnings).toEqual(['["a"] stays as it is, since other settings would change with it']);
});

const SHARED = "d: &d\n  a: {b: 1}\nx:\n  <<: *d\ny: *d\n";
const BOMB = [..."bcdefghi"].reduce(
  (text, name, n) => `${text}${name}: &${name} [${Array(9).fill(`*${"abcdefgh"[n]}`)}]\n`,
  "a: &a [1]\n",
);
test.each([
  [SHARED, (d) => d.set(["d", "a", "b"], 2), "is shared through the anchor &d"],
  [SHARED, (d) => d.remove("d"), "is shared through the anchor &d"],
  [SHARED, (d) => d.set(["y", "a"], 2), 'by an alias or a merge key. Set ["y"] as a whole.'],
  [SHARED, (d) => d.set(["x", "a", "b"], 2), 'Set ["x","a"] as a whole.'],
  [SHARED, (d) => d.remove(["x", "a"]), "by a merge key. Set it to null instead."],
  ["a: 1\n---\na: 2\n", (d) => d.set("a", 3), "line 2, column 1: a second document starts"],
  ['a: "C:\\dir"\n', (d) => d.set("b", 3), "Put a Windows path in single quotes."],
  ["a:\n\tb: 1\n", (d) => d.set("b", 3), "line 2, column 1: this is not valid YAML: Tabs"],
  ["a:\u00a01\nb: 2\n", (d) => d.set("b", 3), "Replace that line's no-break space"],
  ["a: &a [*a]\n", (d) => d.get("a"), "*a names no anchor that ends above it."],
  [BOMB, (d) => d.get("i"), "over a million values"],
  ["[".repeat(100_000), (d) => d.get([]), "over 100 levels deep"],
  ["#".repeat(2 ** 21 + 1), (d) => d.get([]), "is over the 2 MB that can be edited."],
  ["a: 1\n", (d) => d.set(["a", "b"], 2), '["a","b"] cannot be made, since ["a"] is a number.'],
  ["a: 1\n", (d) => d.add("a", 2), '["a"] is not a list. Use set.'],
  ["a: 1\n", (d) => d.set("a", undefined), "cannot be undefined."],
  ["", (d) => d.set("a", 1), "is empty. To fill an empty file, pass { create: true }."],
])("a fault leaves the file alone: %#", async (content, edit, message) => {
  const file = await edited(content, edit);
  expect(file.error()).toContain(message);
  expect(file.text()).toBe(content);
});

test("create makes the file, and a file in a code page gets escapes", async () => {
  const file = await edited(undefined, (doc) => doc.set(["a", "b"], "é"), { create: true });
  expect(file.text()).toBe("a:\r\n  b: é\r\n");
  await file.run("uninstall");
  expect(file.text()).toBeUndefined();
  const ansi = await edited(Buffer.from("# é\n", "latin1"), (doc) => doc.set("a", "é😀"));
  expect(ansi.bytes().toString("latin1")).toBe('# é\na: "\\u00E9\\U0001F600"\n');
});

test.each([
  ["cluster.name: a\n", ["cluster", "name"], 'is added beside ["cluster.name"]'],
  ["cluster:\n  name: a\n", "cluster.name", 'is added beside ["cluster","name"]'],
  ["a:\n\u00a0 b: 1\n", "c", "at line 2, column 1 there is a no-break space"],
])("%j gives a warning", (text, path, warning) => {
  expect(draft(text, (doc) => doc.set(path, "b")).warnings.join()).toContain(warning);
});

const TRAPS =
  "yes No ON y ~ null 010 0o7 0x1F 0b1 1_000 1:30 1e3 .5 1. +1 .inf .NaN 2001-01-01 = << - ? e5 1.2.3";
const string = fc.oneof(
  fc.constantFrom(...TRAPS.split(" "), "", "2001-01-01 10:00:00"),
  textOf([..."a :#-,'\"\\[}&*!|>%@`?\n\t\u0085\u00a0\u2028é"], 5),
  awkwardText,
);
const scalar = fc.oneof(string, fc.integer(), fc.boolean(), fc.constantFrom(null, 1.5e21, 1.5e-7));

test("PyYAML reads any string as that string, wherever it stands", () => {
  const strings = [
    ...TRAPS.split(" "),
    ...fc.sample(string, { ...SEEDED, numRuns: slowRuns(150) }),
  ];
  const start = "a: x\nb: 'x'\nc: \"x\"\nd: [x]\ne: {}\nf:\n- x\n";
  const files = strings.map((value) => {
    const edit = (doc) => {
      for (const path of ["a", "b", "c", ["d", 0], ["e", value], ["f", 0]]) doc.set(path, value);
    };
    return draft(start, edit).text;
  });
  const wanted = strings.map((a) => ({ a, b: a, c: a, d: [a], e: { [a]: a }, f: [a] }));
  const numbers = [1e21, -1e-7, 0.5, 5e-324];
  files.push(draft("", (doc) => doc.set([], numbers)).text);
  expect(readByPyYaml(files)).toEqual([...wanted, numbers]);
});

test("for PyYAML, random edits do what they do to an object, and come out again", () => {
  const key = fc.constantFrom("a", "b", "é");
  const { tree, value } = fc.letrec((tie) => ({
    tree: fc.dictionary(key, tie("value"), { noNullPrototype: true }),
    value: fc.oneof({ maxDepth: 2 }, scalar, fc.array(tie("value"), { maxLength: 3 }), tie("tree")),
  }));
  const path = fc.array(fc.oneof(key, key, fc.nat(1)), { maxLength: 2 });
  const step = fc.tuple(fc.constantFrom("set", "set", "add", "remove"), key, path, value);
  const style = fc.record({
    indent: fc.constantFrom(2, 4),
    indentSeq: fc.boolean(),
    collectionStyle: fc.constantFrom("any", "any", "any", "flow"),
    lineWidth: fc.constantFrom(20, 80),
  });
  const cases = fc.tuple(
    tree,
    style,
    fc.constantFrom("\n", "\r\n"),
    fc.array(step, { maxLength: 5 }),
  );
  const [files, wanted] = [[], []];
  const samples = fc.sample(cases, { ...SEEDED, numRuns: slowRuns(150) });
  const starts = samples.map(([start, options, end]) =>
    stringify(start, { ...options, compat: "yaml-1.1", aliasDuplicateObjects: false })
      .replace(/^( *[aé]: (?:\d+|true))$/gm, "$1 # c\n# b: 1")
      .replaceAll("\n", end),
  );
  readByPyYaml(starts).forEach((start, index) => {
    // The writer of these samples is not always right for YAML 1.1.
    if (JSON.stringify(start) !== JSON.stringify(samples[index][0])) return;
    const model = structuredClone(start);
    const { text, undo, warnings } = draft(starts[index], (doc) => {
      for (const [call, first, rest, given] of samples[index][3])
        if (apply(model, call, [first, ...rest], structuredClone(given)))
          doc[call]([first, ...rest], given);
    });
    files.push(text, undo());
    wanted.push(model, start);
    expect(warnings.filter((warning) => !/no-break|has that index/.test(warning))).toEqual([]);
  });
  expect(files.length).toBeGreaterThan(samples.length);
  readByPyYaml(files).forEach((read, index) =>
    expect(read ?? {}, files[index]).toEqual(wanted[index]),
  );
});

/** Does a call to a plain object. False for one that the editor refuses, or whose undo is not exact. */
function apply(model, call, path, value): boolean {
  const parent = path.slice(0, -1).reduce((inner, name) => inner?.[name], model);
  const name = path.at(-1);
  if (parent == null && call === "set" && path.length === 2 && typeof name === "string")
    return !!(model[path[0]] = { [name]: value });
  if (typeof parent !== "object" || !parent || Array.isArray(parent) !== (typeof name === "number"))
    return false;
  if (Array.isArray(parent) && name > parent.length - (call === "set" ? 0 : 1)) return false;
  const count = (list, item) =>
    list.filter(
      (one) =>
        stringify(one, { sortMapEntries: true }) === stringify(item, { sortMapEntries: true }),
    ).length;
  if (call === "set") parent[name] = value;
  else if (call === "add") {
    if (!Array.isArray(parent[name] ?? [])) return false;
    if (count((parent[name] ??= []), value) === 0) parent[name].push(value);
  } else if (!Array.isArray(parent)) delete parent[name];
  else return count(parent, parent[name]) === 1 && !!parent.splice(name, 1);
  return true;
}
