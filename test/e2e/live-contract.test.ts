import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { CASE_NAMES, NOT_UNDER_WINE, NOTE, SITES, verdictIn } from "../contract/live.js";
import * as e2e from "../support/index.js";

const ACTIONS = `
import { customAction } from "msi-actions";
import { contractActions } from ${JSON.stringify(join(e2e.ROOT, "test", "contract", "live.ts"))};
export const { early, costed, validated, deferred, called } = contractActions(customAction);`;

let log: string;
beforeAll(() => {
  const msi = e2e.makePackage({
    files: { "readme.txt": NOTE },
    xml: '<Binary Id="Note" SourceFile="files/readme.txt" /><CustomAction Id="Stamp" Property="STAMP" Value="[INK]" />',
  });
  const queries = [
    "CREATE TABLE Sites (Host CHAR(72) NOT NULL, Port SHORT, Feature_ CHAR(38) PRIMARY KEY Host)",
    ...SITES.map(
      ({ Host, Port, Feature_ }) =>
        `INSERT INTO Sites (Host, Port, Feature_) VALUES ('${Host}', ${Port}, '${Feature_ ?? ""}')`,
    ),
  ];
  e2e.tool("msibuild", [msi.path, ...queries.flatMap((query) => ["-q", query])]);
  const project = e2e.makeProject({ "actions/contract.ts": ACTIONS });
  const { status, stderr } = project.ca("build", "--type", "1", "--msi", msi.path);
  expect(status, stderr).toBe(0);
  const run = e2e.install(msi);
  ({ log } = run);
  expect(run.code, log.match(/.*: error: .*/g)?.join("\n")).toBe(0);
});

test.for(CASE_NAMES)("the real session: %s", (name, { skip }) => {
  skip(e2e.underWine && NOT_UNDER_WINE.includes(name));
  expect(verdictIn(log, name)).toBe("ok");
});
