import { expect, test } from "vitest";
import * as e2e from "../support/index.js";

const ACTIONS = `
import { customAction } from "msi-actions";
const data = { dir: "[INSTALLDIR]" };
const mark = (name) => (session) => session.files.write(session.data.dir + name, session.event);

export const copy = customAction({ data, as: "user", terminalServerAware: true }, (session) =>
  session.files.copy(session.asset("Samples"), session.data.dir + "samples"));
export const later = customAction({ data, async: "wait" }, mark("waited"));
export const never = customAction({ data, async: "noWait" }, mark("detached"));`;

const project = () =>
  e2e.makeProject({ "actions/all.ts": ACTIONS, "actions/assets/samples/é/a.txt": "packed" });
const launchTypes = (rows: string) =>
  [...rows.matchAll(/^tsca\.b\d\.run\t(\d+)/gm)].map(([, type]) => Number(type).toString(16));

test("assets arrive, and asynchronous actions run", async () => {
  const [own, msi] = [project(), e2e.makePackage()];
  const { status, stdout } = own.ca("build", "--wix", "3", "--rows", "--msi", msi.path);
  expect([status, launchTypes(stdout)]).toEqual([
    0,
    expect.arrayContaining(["4442", "c82", "cc2"]),
  ]);
  const stored = e2e.tool("msiinfo", ["export", msi.path, "CustomAction"], own.folder);
  expect(launchTypes(stored).sort()).toEqual(launchTypes(stdout).sort());
  expect(e2e.candle(own.path("dist/actions.wxs"))).toMatchObject({ status: 0 });

  expect(e2e.install(msi).code).toBe(0);
  const read = (name: string) => e2e.readText(msi.installDir + name);
  expect([read("samples\\é\\a.txt"), read("waited")]).toEqual(["packed", "install"]);
  await expect.poll(() => read("detached"), { timeout: 60_000 }).toBe("install");
});

test("the simulator runs them too, and a per-user package gets no elevated row", () => {
  const own = project();
  const { runs } = JSON.parse(
    own.ca("simulate", "install", "INSTALLDIR=C:\\App\\", "--json").stdout,
  );
  expect(runs[0].steps.map((step) => step.result)).toEqual(Array(3).fill("Success"));

  const msi = e2e.makePackage({ scope: "user" });
  const types = launchTypes(own.ca("build", "--rows", "--msi", msi.path).stdout);
  expect(types.length).toBeGreaterThan(2);
  expect(types.filter((type) => parseInt(type, 16) & 0x800)).toEqual([]);
});
