import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copyExample } from "../support/example.js";
import {
  install,
  leftovers,
  localPath,
  ROOT,
  tool,
  uninstall,
  writeText,
} from "../support/index.js";

// A file stands in for the port.
const DEVICE = "C:\\Users\\Public\\port.bin";

test("the printer example sends its bytes only once the install has succeeded", () => {
  const example = copyExample("printer");
  const msi = example.build("1.0.0");
  const sent = () => readFileSync(localPath(DEVICE)).toString("hex");
  writeText(DEVICE, "");
  expect([install(msi, { DEVICE, CA_FAIL: "1" }).code, sent()]).toEqual([1603, ""]);

  const { log } = install(msi, { DEVICE, MARGIN: "16" });
  expect(sent(), log.match(/: error: .*/)?.[0]).toBe(
    `1b401d4c1000${readFileSync(example.path("actions/assets/logo.bin"), "hex")}`,
  );
  expect([uninstall(msi).code, leftovers()]).toEqual([0, []]);
});

test("its own test passes on the fake session", () => {
  const { folder } = copyExample("printer", { "vitest.config.js": "export default {};" });
  const vitest = join(ROOT, "node_modules", "vitest", "vitest.mjs");
  expect(tool(process.execPath, [vitest, "run", "--no-color"], folder)).toContain("1 passed");
});
