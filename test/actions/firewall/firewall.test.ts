import { expect, test } from "vitest";
import { addFirewallRule } from "../../../actions/index.js";
import { customAction } from "../../../runtime/index.js";
import {
  createSimulator,
  fakeMachine,
  runAction,
} from "../../../toolchain/simulate/testing/index.js";

const RULES = "msi-actions.firewall-rule";
const OURS = { name: "Acme", direction: "in", action: "allow", enabled: true };
const adding = (options, more = {}) =>
  customAction({ name: "Open", on: ["install", "upgrade", "repair"], ...more }, async (session) => {
    await addFirewallRule(session, { name: "Acme", ...options });
  });

test.each([
  [{ port: 80 }, { protocol: "tcp", localPorts: "80" }],
  [
    { port: ["053, 67-68", 69], protocol: "udp", profiles: ["public", "domain"] },
    { protocol: "udp", localPorts: "53,67-68,69", profiles: ["domain", "public"] },
  ],
  [
    { port: 443, direction: "out", action: "block", remoteAddresses: "10.0.0.0/8, fe80::/64" },
    {
      ...{ direction: "out", action: "block", protocol: "tcp", remotePorts: "443" },
      remoteAddresses: "10.0.0.0/8,fe80::/64",
    },
  ],
  ...["10.1.2.3/255.255.0.0", "10.0.0.9-10.0.0.10", "::/1", "2001:DB8::1-2001:db8::a", "DNS"].map(
    (remoteAddresses) => [{ remoteAddresses }, { remoteAddresses }],
  ),
  [
    { program: "c:/Acme/./a.exe", remoteAddresses: "*", edgeTraversal: true },
    { program: "C:\\Acme\\a.exe", edgeTraversal: 1 },
  ],
])("%j shows in the changes", async (options, rule) => {
  const { changes } = await runAction(adding(options));
  expect(changes).toMatchObject([{ change: "added", kind: RULES, path: "Acme" }]);
  expect(JSON.parse(changes[0]!.after!)).toEqual([{ ...OURS, ...rule }]);
});

test("a rule that was replaced comes back, and a renamed one is retired", async () => {
  const setup = createSimulator(adding({ port: 80 }));
  const theirs = [{ ...OURS, name: "ACME", protocol: "udp" }];
  const rule = (name) => setup.machine.resources.get(RULES, name);
  setup.machine.resources.set(RULES, "ACME", theirs);
  await setup.install({ CA_FAIL: "1" });
  expect(rule("Acme")).toEqual(theirs);
  await setup.install();
  expect(rule("Acme")).toMatchObject([{ localPorts: "80" }]);
  await setup.upgrade({}, { actions: adding({ name: "Acme 2", port: 81 }) });
  expect([rule("Acme"), rule("Acme 2")]).toMatchObject([theirs, [{ localPorts: "81" }]]);
  await setup.uninstall();
  expect([rule("Acme"), rule("Acme 2")]).toEqual([theirs, undefined]);
});

test("a rule that an administrator has changed stays", async () => {
  const setup = createSimulator(adding({ port: 80 }));
  await setup.install();
  setup.machine.resources.set(RULES, "Acme", [{ ...OURS, localPorts: "8080" }]);
  await setup.uninstall();
  expect(setup.machine.resources.get(RULES, "Acme")).toMatchObject([{ localPorts: "8080" }]);
});

test.each([
  ["stopped", "is not added: Windows Firewall's service does not run.", 0],
  ["off", "has no effect until Windows Firewall is turned on.", 1],
  ["overridden", "has no effect: Group Policy ignores", 1],
])("a firewall that is %s is a warning", async (fault, warning, count) => {
  const machine = fakeMachine();
  machine.resources.set("msi-actions.firewall", "state", fault);
  const { result, log, changes } = await runAction(adding({ port: 80 }), { machine });
  expect([result, changes.length]).toEqual(["Success", count]);
  expect(log.join("\n")).toContain(`warning: The firewall rule "Acme" ${warning}`);
});

test.each([
  [{ name: undefined, port: 1 }, "addFirewallRule: name is missing. Give text"],
  [{ name: "a|b", port: 1 }, 'name is "a|b". Give text of 1 to 255 characters, with no "|".'],
  [{ name: "All", port: 1 }, "Windows keeps that name"],
  [{}, "it would hold for all traffic"],
  [{ ports: 80 }, 'there is no option "ports". The options are name, program'],
  ...[0, 65_536, 1.5, NaN, "", "9-8", "80,", [], true].map((port) => [{ port }, "Give a port"]),
  ...["acme.example", "10.0.0.256", "::1/129", "1::2::3", "10.0.0.1-::1", ""].map((address) => [
    { remoteAddresses: address },
    `remoteAddresses has "${address}". Give an IP address`,
  ]),
  ...["010.0.0.1", "10.0.0.0/255.0.255.0", "fe80::/255.0.0.0", "1:2:3:4:5:6:7::8"].map(
    (address) => [{ remoteAddresses: address }, "Give an IP address"],
  ),
  [{ remoteAddresses: "10.0.0.1, 0.0.0.0/0" }, 'has "0.0.0.0/0". Windows takes no subnet of every'],
  [{ remoteAddresses: "::/0" }, "so leave the option out"],
  [{ remoteAddresses: ["127.0.0.1", "::1"] }, 'has "::1". Windows does not filter'],
  [{ remoteAddresses: "10.0.0.10-10.0.0.9" }, "Give the lower address of a range first"],
  [{ remoteAddresses: "2001:db8::6f/127" }, "by its first address"],
  [{ name: "@acme.dll,-1", port: 1 }, "for a resource in a DLL"],
  [{ service: "NT SERVICE\\Acme" }, "Give a service's short name."],
  [{ program: "" }, 'program is "". Give some text.'],
  [{ program: "a.exe" }, 'program: "a.exe" is not a full path'],
  [{ port: 1, protocol: "any" }, 'a port needs the protocol "tcp" or "udp"'],
  [{ port: 1, profiles: ["home"] }, 'profiles is ["home"]. Give one of "domain"'],
  [{ port: 1, direction: "out", edgeTraversal: true }, "only for a rule that lets traffic in"],
])("%j is refused", async (options, message) => {
  const { result, log, changes } = await runAction(adding(options));
  expect([result, changes]).toEqual(["Failure", []]);
  expect(log.join("\n")).toContain(message);
});

test("an unelevated action is refused", async () => {
  const { log } = await runAction(adding({ port: 80 }, { as: "user" }));
  expect(log.join("\n")).toMatch(/Cannot add the firewall rule Acme: access is denied.*"system"/);
});
