/** The mistakes of a first hour, as loading a project reports them. */
import { expect, test } from "vitest";
import { loadProject, warningsOf } from "../../../lib/toolchain/project/project.js";
import { makeProject } from "../../support/project.js";
import { tool } from "../../support/scratch.js";

const actionWith = (head: string, use: string): string =>
  `import { customAction } from "msi-actions";\n${head}\nexport const action = customAction(() => void ${use});`;
async function load(head: string, use: string, more = {}) {
  const { folder } = makeProject({ "actions/a.ts": actionWith(head, use), ...more });
  return { warnings: await warningsOf(await loadProject(folder)) };
}

const IMPORTS = [
  [
    'import { editJsn as x } from "msi-actions/actions";',
    '"msi-actions/actions" has no export named editJsn. Did you mean editJson?',
  ],
  ['import { addToThePathNow as x } from "msi-actions/actions";', "The nearest name is addToPath."],
  ['import { editXml as x } from "msi-actions";', 'Import it from "msi-actions/actions".'],
  ['import { input as x } from "msi-actions/actions";', 'Import it from "msi-actions".'],
  ['import x from "msi-actions";', "has no default export. Name what you need in braces"],
  ['import { Session as x } from "msi-actions";', "If it is a type, write `import type`."],
  [
    'import { joinn as x } from "node:path";',
    '"node:path" has no export named joinn. Did you mean join?',
  ],
  [
    'import { editXml as x } from "msi-actions/action";',
    'can import "msi-actions" and "msi-actions/actions"',
  ],
  ['const x = require("msi-actions/actions");', "Use import, and not require"],
  ['import { x } from "node:pth";', "Did you mean node:path?"],
  ['import x from "./a.config";', "read it with session.asset"],
];

/** In Node itself, which links a module's imports as the test runner does not. */
const loadInNode = (sources: string[]) =>
  JSON.parse(
    tool(process.execPath, [
      "--input-type=module",
      "-e",
      `import { loadProject, warningsOf } from ${JSON.stringify(new URL("../../../lib/toolchain/project/project.js", import.meta.url))};
      const said = [];
      for (const root of process.argv.slice(1))
        said.push(await loadProject(root).then(warningsOf, (error) => \`\${error.name} \${error.message}\`));
      console.log(JSON.stringify(said));`,
      ...sources.map(
        (source) => makeProject({ "actions/a.ts": source, "actions/a.config": "" }).folder,
      ),
    ]),
  );
const [starWarnings, ...errors] = loadInNode([
  actionWith(
    'import * as ready from "msi-actions/actions"; import * as fs from "node:fs";',
    "[ready.editYamll(), ready.editXml(), fs.later?.()]",
  ),
  ...IMPORTS.map(([head]) => actionWith(head, "x")),
]);

test.each(IMPORTS.map((row, at) => [...row, at]))(
  "%s is refused, with its line",
  (_, remedy, at) => {
    expect(errors[at]).toMatch(/^InputError actions\/a\.ts:2:\d+: /);
    expect(errors[at]).toContain(remedy);
  },
);

test.each([
  ["index.js", 'exports.x = () => require("fs").readFileSync(__dirname + "/a.css");', "__dirname"],
  ["index.js", 'exports.x = () => require.resolve("./a.css");', "require.resolve"],
  ["index.mjs", 'export const x = () => new URL("a.css", import.meta.url);', "import.meta.url"],
  [
    "index.mjs",
    'import { createRequire } from "module"; const require = createRequire(import.meta.url); export const x = () => require("./a.json");',
    "createRequire for ./a.json",
  ],
  [
    "index.mjs",
    'import { createRequire } from "module"; export const x = () => createRequire(import.meta.url)("fs");',
    undefined,
  ],
  [
    "index.mjs",
    'export const x = () => "__dirname"; export const unused = () => import.meta.url;',
    undefined,
  ],
])("a package that reads its own files is named (%#)", async (main, code, sign) => {
  const { warnings } = await load('import { x } from "@acme/styles";', "x()", {
    "node_modules/@acme/styles/package.json": JSON.stringify({ main }),
    [`node_modules/@acme/styles/${main}`]: code,
  });
  expect(warnings).toEqual(
    sign ? [expect.stringContaining(`The package @acme/styles uses ${sign}`)] : [],
  );
});

test("an action that reads a file beside itself is told of assets", async () => {
  const { warnings } = await load("", "console.log(import.meta.dirname)");
  expect(warnings).toEqual([
    expect.stringMatching(/^actions\/a\.ts uses import\.meta\.dirname.*session\.asset/),
  ]);
});

test("a wrong name after `import * as` is named, and the project still loads", () => {
  expect(starWarnings).toEqual([
    expect.stringMatching(/^actions\/a\.ts:3:\d+: .* named editYamll\. Did you mean editYaml\?/),
  ]);
});

test("an action that is not exported is named, unless something uses it", async () => {
  const head = "const lost = customAction(() => {});\nconst used = customAction(() => {});";
  expect((await load(head, "used")).warnings).toEqual([
    "actions/a.ts: lost is not exported, so it never runs. Write export before it.",
  ]);
});

test.each([
  [{ condition: 'REMOVE="ALL"' }, 'as in on: "uninstall"'],
  [{ condition: '(PORT) and (REMOVE ~= "ALL")' }, 'as in on: "uninstall"'],
  [{ condition: "NOT Installed", on: "uninstall" }, 'as in on: "install"'],
  [{ condition: "NOT Installed" }, undefined],
  [{ condition: 'NOT (REMOVE="ALL")' }, undefined],
  [{ condition: 'REMOVE="ALL" OR PORT' }, undefined],
])("a condition that its events never meet is named: %j", async (options, remedy) => {
  const head = `export const b = customAction(${JSON.stringify(options)}, () => {});`;
  expect((await load(head, "0")).warnings).toEqual(remedy ? [expect.stringContaining(remedy)] : []);
});
