import { expect, test } from "vitest";
import { addEventSource, type EventSourceOptions } from "../../../actions/index.js";
import { customAction } from "../../../runtime/index.js";
import {
  createSimulator,
  fakeMachine,
  runAction,
} from "../../../toolchain/simulate/testing/index.js";

const LOGS = "HKLM\\System\\CurrentControlSet\\Services\\EventLog";
const adding = (name: string, options?: EventSourceOptions, more = {}) =>
  customAction(more, (session) => addEventSource(session, name, options));

test("a source gets a message file that the machine has, and goes with the product", async () => {
  const setup = createSimulator(adding("Acme"));
  const { registry, files } = setup.machine;
  const messages = () => registry.getValue(`${LOGS}\\Application\\Acme`, "EventMessageFile");
  await setup.install();
  expect(await messages()).toEqual({
    type: "REG_EXPAND_SZ",
    data: "%SystemRoot%\\System32\\EventCreate.exe",
  });
  expect(await registry.get(`${LOGS}\\Application\\Acme`, "TypesSupported")).toBe(7);
  const dotnet = "Microsoft.NET\\Framework\\v4.0.30319\\EventLogMessages.dll";
  await files.write(`C:\\Windows\\${dotnet}`, "");
  await setup.upgrade();
  expect((await messages())!.data).toBe(`%SystemRoot%\\${dotnet}`);
  await setup.uninstall();
  expect(await registry.exists(LOGS)).toBe(false);
});

test("an upgrade moves a source to a log of its own, and leaves other sources", async () => {
  const setup = createSimulator(adding("Acme"));
  const { registry, folders } = setup.machine;
  await setup.install();
  await registry.makeKey(`${LOGS}\\Application\\Theirs`);
  const file = `${folders.INSTALLDIR}texts.dll`;
  const options = {
    log: "Acme",
    messageFile: file,
    categoryFile: "%ProgramFiles(x86)%\\c.dll",
    categoryCount: 2,
  };
  await setup.upgrade({}, { actions: adding("Acme", options) });
  expect(await registry.keys(`${LOGS}\\Application`)).toEqual(["Theirs"]);
  const values = ["EventMessageFile", "CategoryMessageFile", "CategoryCount"];
  expect(
    await Promise.all(values.map((name) => registry.get(`${LOGS}\\Acme\\Acme`, name))),
  ).toEqual(["C:\\Program Files\\Product\\texts.dll", "%ProgramFiles(x86)%\\c.dll", 2]);
});

test.each([
  ["", {}, "The name of an event source"],
  ["a\\b", {}, "no backslash"],
  ["System", {}, "Windows has a log of that name"],
  ["application", {}, "Windows has a log of that name"],
  ["Acme", { log: "security" }, "Only Windows writes"],
  ["Acme", { messageFile: "texts.dll" }, "messageFile"],
  ["Acme", { messageFile: "C:\\a;b.dll" }, "no semicolon"],
  ["Acme", { categoryCount: 2 }, "Give both"],
  ["Acme", { as: "user" }, 'use as: "system"'],
])("%j with %j is refused", async (name, { as, ...options }: any, message) => {
  const { log, changes } = await runAction(adding(name, options, { as }), {
    machine: fakeMachine(),
  });
  expect(log.join()).toContain(message);
  expect(changes).toEqual([]);
});
