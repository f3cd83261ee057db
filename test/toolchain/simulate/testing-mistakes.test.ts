import { expect, onTestFinished, test, vi } from "vitest";
import { customAction } from "../../../runtime/index.js";
import {
  createSimulator,
  fakeMachine,
  runAction,
  simulate,
} from "../../../toolchain/simulate/testing/index.js";

const action = customAction(() => undefined);

test.each([
  [() => simulate(action), "simulate has no events."],
  [() => simulate(action, { faults: true }), "simulate has no events."],
  [async () => createSimulator(action, { files: ["a.ini"] }), "files is an array."],
  [() => createSimulator(action).install({ failAt: "Action" }), "install({}, { failAt: … })"],
  [async () => fakeMachine().access.set("C:/a", { grants: { users: "read" } }), "takes SIDs"],
  [async () => fakeMachine().access.set("C:/a", { owner: "administrators" }), "takes SIDs"],
  [async () => fakeMachine().accounts.add("a", { rights: ["logonAsService"] }), "Windows' name"],
])("a call that cannot mean anything is refused: %#", async (call, remedy) => {
  await expect(call()).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(remedy),
  });
});

test.each([
  [() => runAction(action, { PORT: "1" }), "Its options are properties, "],
  [() => createSimulator(action, { properties: {} }), "has no option properties"],
  [() => createSimulator(action).install({}, { failat: "Action" }), "Did you mean failAt?"],
])("an unknown option is named: %#", async (call, remedy) => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  await call();
  expect(warn.mock.calls).toEqual([[expect.stringContaining(remedy)]]);
});
