/** Edits that the file's own program would miss, misread or refuse. */
import { expect, test } from "vitest";
import { editIni, editLines, editXml } from "../../../actions/index.js";
import { installed } from "./editing.js";

const SITE = "[PHP]\nx=1\n\n; The shop\n[PATH=C:/www]\ny=1\n";
const CONFIG = `<configuration><configSections/><appSettings/>
<connectionStrings><add name="db" connectionString="a"/><add name="old"/><remove name="old"/></connectionStrings></configuration>`;
const EDITORS = { ini: editIni, cfg: editIni, config: editXml, xml: editXml };
const edited = (name, content, edit) =>
  installed(EDITORS[name.split(".").at(-1)] ?? editLines, content, edit, { name });
const adding = (path, xml, position?) => (doc) => doc.addElement(path, xml, { position });

test.each([
  [
    "php.ini",
    `${SITE}[Date]\n`,
    (doc) => doc.set("Date", "a", "b"),
    "below [PATH=C:/www] in line 5",
  ],
  ["php.ini", "[HOST=a]\n[PHP]\n", (doc) => doc.add("PHP", "extension", "gd"), "below [HOST=a]"],
  ["php.ini", "[PHP]\nextension=gd\n", (doc) => doc.set("PHP", "extension", "intl"), "use add"],
  [
    "php.ini",
    '[PHP]\ninclude_path=PHP_PREFIX "/inc"\n',
    (doc) => doc.set("PHP", "include_path", `${doc.get("PHP", "include_path")};x`),
    "had the constant PHP_PREFIX",
  ],
  ["setup.cfg", "\uFEFF[a]\n", (doc) => doc.set("a", "b", "c"), "has a byte order mark"],
  ["hosts", "10.0.0.1 nas Acme.test\n", (doc) => doc.add("10.0.0.2 acme.test"), "sets acme.test"],
  ["hosts", "10.0.0.1 www\n", (doc) => doc.add("10.0.0.2 acme.test www"), "sets www"],
  ["a.properties", "a=1\n", (doc) => doc.add("word=a\\b"), "single backslash"],
  ["a.config", CONFIG, adding("//connectionStrings", '<add name="DB"/>'), "two entries for db"],
  ["a.config", CONFIG, adding("/*", "<startup/>", "first"), "no longer the first element"],
  ["a.config", CONFIG, adding("/*", "<appSettings><clear/></appSettings>"), "two <appSettings>"],
  ["a.xml", "<r><a/><a/></r>", (doc) => doc.removeElement("/r/a[1]"), "would remove another"],
])("%s gets a warning: %#", async (name, content, edit, warning) => {
  expect((await edited(name, content, edit)).warnings()).toEqual([
    expect.stringContaining(warning),
  ]);
});

test.each([
  ["php.ini", SITE, (doc) => doc.set("PATH=C:/www", "x", "2")],
  ["hosts", "10.0.0.1 nas # acme.test\n::1 a acme.test\n", (doc) => doc.add("10.0.0.2 acme.test")],
  ["a.properties", "a=1\n", (doc) => doc.add("url=http\\://a\\\\b\\n\\u00e9")],
  [".env", "A=1\n", (doc) => doc.add("B=it's \"so")],
  ["a.config", CONFIG, adding("//connectionStrings", '<add name="old" connectionString="b"/>')],
  ["a.xml", CONFIG, adding("/*", "<appSettings><clear/></appSettings>")],
  ["a.xml", '<r><a b="1"/></r>', (doc) => doc.removeElement("/r/a[@b='1'][1]")],
])("%s is edited with no warning: %#", async (name, content, edit) => {
  const file = await edited(name, content, edit);
  expect(file.text()).not.toBe(content);
  expect(file.warnings()).toEqual([]);
});

test.each([
  [".env", "A=1\n", (doc) => doc.add('B="x'), "opens a quote and does not close it"],
  ["a.xml", "<r/>", adding("/r", { name: "a", attrs: { b: 1 } }), "has a field attrs"],
])("%s is left alone: %#", async (name, content, edit, fault) => {
  const file = await edited(name, content, edit);
  expect([file.text(), file.error()]).toEqual([content, expect.stringContaining(fault)]);
});

test("a new section of php.ini goes above those for one site, and goes again", async () => {
  const file = await edited("php.ini", SITE, (doc) =>
    doc.set("Date", "date.timezone", "Europe/Paris"),
  );
  expect(file.text()).toBe(SITE.replace("\n\n", "\n\n[Date]\ndate.timezone=Europe/Paris\n\n"));
  expect(file.warnings()).toEqual([]);
  file.write(`${file.text()}z=1\n`);
  await file.run("uninstall");
  expect(file.text()).toBe(`${SITE}z=1\n`);
});

test("a host that we removed stays away once a user has it as a second name", async () => {
  const file = await edited("hosts", "10.0.0.1 acme.test\n#\n", (doc) => doc.remove(/acme/));
  file.write("#\n10.9.9.9 nas acme.test\n");
  await file.run("uninstall");
  expect(file.text()).toBe("#\n10.9.9.9 nas acme.test\n");
});

test("a line of ours that a user has reworded stays, and the log says so", async () => {
  const file = await edited("a.properties", "a=1\n", (doc) => doc.add("b=2"));
  file.write("a=1\nb = 3\n");
  await file.run("uninstall");
  expect(file.warnings()).toEqual([expect.stringContaining("b was changed after the install")]);
});
