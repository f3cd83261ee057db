/** Wine's firewall stores nothing, so the COM calls run on a stand-in that has Windows' rules. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as fw from "../../../actions/firewall/netfw.js";
import { addFirewallRule } from "../../../actions/index.js";
import * as com from "../../../actions/win32/com.js";
import { pack } from "../../../actions/win32/layout.js";
import { productOn } from "../../contract/launches.js";
import { differencesFromHeaders, INCLUDE, numbersIn } from "../../support/headers.js";
import { StandIn } from "../../support/stand-in.js";

const NEW_RULE = {
  ...{ Protocol: 256, Direction: 1, Action: 1, Enabled: 0, Profiles: 0x7fff_ffff, SecureFlags: 0 },
  ...{ EdgeTraversal: 0, EdgeTraversalOptions: 0, RemoteAddresses: "*", InterfaceTypes: "All" },
};
const guid = (bytes: Buffer) =>
  Object.keys(fw).find(
    (name) => typeof fw[name] === "string" && com.guidBytes(fw[name]).equals(bytes),
  );

const reworded = (addresses: string) =>
  addresses.replace(/localSubnet/i, "LocalSubnet").replace(/\/8\b/, "/255.0.0.0");

function firewall(size: 4 | 8, rules: any[], refusal = 0, modifyState = 0) {
  const windows = new StandIn(size);
  const give = (out: Buffer, address: number) => (
    pack({ address: "pointer" }, size, { address }).copy(out),
    0
  );
  const long = (out: Buffer, value: number) => (out.writeInt32LE(value), 0);
  function object(methods, lacks?: number) {
    const address = windows.open({
      ...Object.fromEntries(Object.entries(methods).filter(([slot]) => !(Number(slot) >= lacks!))),
      0: (iid, out) => give(out, object(methods, guid(iid) === "IID_INetFwRule" ? 43 : undefined)),
      2: () => windows.close(address),
    });
    return address;
  }
  function rule(fields) {
    const methods = { fields };
    for (const [getter, slot] of Object.entries(fw.INetFwRule3)) {
      const name = getter.slice(4);
      const isNumber = typeof NEW_RULE[name] === "number";
      methods[slot] = (out: Buffer) => {
        if (name === "Interfaces") return (out.writeUInt16LE(fields.Interfaces ? 0x200c : 0), 0);
        if (name === "Enabled") return (out.writeInt16LE(fields.Enabled), 0);
        return isNumber ? long(out, fields[name]) : give(out, windows.memory.text(fields[name]));
      };
      methods[slot + 1] = (value: number) => {
        if (name.endsWith("Ports") && ![6, 17].includes(fields.Protocol)) return 0x8007_0057;
        if (name.startsWith("Icmp") && ![1, 58].includes(fields.Protocol)) return 0x8007_0057;
        fields[name] = isNumber ? value : windows.memory.readText(value);
        if (name === "RemoteAddresses") fields[name] = reworded(fields[name]);
        return fields[name] === "dns" ? 0x8007_0057 : 0;
      };
    }
    return object(methods, 43);
  }
  // Microsoft does not say that a name is found in another letter case.
  const indexOf = (name: number) =>
    rules.findIndex(({ Name }) => Name === windows.memory.readText(name));
  function list() {
    let index = 0;
    return object({
      3(count, out: Buffer, fetched: Buffer) {
        assert.deepEqual([count, out.length, fetched.length], [1, size === 4 ? 16 : 24, 4]);
        if (index === rules.length) return 1;
        out.writeUInt16LE(9);
        return give(out.subarray(8), rule(rules[index++]));
      },
    });
  }
  const collection = {
    8: (added) => (rules.push(windows.thingOf(added).fields), 0),
    9: (name) => (indexOf(name) >= 0 && rules.splice(indexOf(name), 1), 0),
    10: (name, out) => (indexOf(name) < 0 ? 0x8007_0002 : give(out, rule(rules[indexOf(name)]))),
    11: (out) => give(out, list()),
  };
  const policy = {
    7: (out) => refusal || long(out, 6),
    8: (profile, out) => (out.writeInt16LE(profile === 4 ? -1 : 0), 0),
    18: (out) => refusal || give(out, object(collection)),
    28: (out) => long(out, modifyState),
  };
  return windows.answer({
    CoInitializeEx: () => 0,
    CoUninitialize: () => undefined,
    CoCreateInstance(clsid, outer, context, iid, out) {
      assert.deepEqual(
        [outer, context, guid(iid)],
        [null, 1, guid(clsid)!.replace("CLSID_", "IID_I")],
      );
      return give(out, guid(clsid) === "CLSID_NetFwRule" ? rule({ ...NEW_RULE }) : object(policy));
    },
    SysAllocString: (text) => windows.memory.text(text),
    SysFreeString: (address) => windows.free(address),
    VariantClear: () => 0,
  });
}

const adding = (windows: StandIn, options) =>
  productOn(windows.machine(), async (session) => {
    await addFirewallRule(session, { name: "Acme", ...options });
  });

describe.each([4, 8] as const)("with %i-byte pointers", (size) => {
  test("two rules of the name give way to ours, and come back whole", async () => {
    const theirs = [
      { ...NEW_RULE, Name: "Other" },
      { ...NEW_RULE, Name: "ACME", Protocol: 1, IcmpTypesAndCodes: "8:*", Enabled: -1, Action: 0 },
      {
        ...NEW_RULE,
        Name: "acme",
        Profiles: 4,
        EdgeTraversalOptions: 3,
        LocalUserOwner: "S-1-5-7",
      },
    ];
    const rules = structuredClone(theirs);
    const windows = firewall(size, rules);
    const product = adding(windows, {
      ...{ program: "C:\\Acme\\ü.exe", service: "acme", port: [80, "90-99"], profiles: "private" },
      ...{
        remoteAddresses: "localSubnet,10.0.0.0/8",
        description: "Web",
        group: "Ours",
        edgeTraversal: true,
      },
    });
    await product.install();
    product.commit();
    expect(rules.slice(1)).toEqual([
      {
        ...{ ...NEW_RULE, Name: "Acme", ApplicationName: "C:\\Acme\\ü.exe", ServiceName: "acme" },
        ...{ Protocol: 6, LocalPorts: "80,90-99", Profiles: 2 },
        RemoteAddresses: "LocalSubnet,10.0.0.0/255.0.0.0",
        ...{ Description: "Web", Grouping: "Ours", EdgeTraversal: -1, Enabled: -1 },
      },
    ]);
    await product.uninstall();
    expect(rules).toEqual(theirs);
    expect(windows.leaks()).toEqual([]);
  });
});

test("a value that Windows refuses is named, and the old rule stays", async () => {
  const rules = [{ ...NEW_RULE, Name: "Acme" }];
  await expect(adding(firewall(8, rules), { remoteAddresses: "dns" }).install()).rejects.toThrow(
    'Cannot add the firewall rule Acme: the system refused (HRESULT 0x80070057 for its RemoteAddresses, "dns").',
  );
  expect(rules).toEqual([{ ...NEW_RULE, Name: "Acme" }]);
});

test("a rule that could not be put back is not replaced", async () => {
  const windows = firewall(8, [{ ...NEW_RULE, Name: "Acme", Interfaces: true }]);
  await expect(adding(windows, { port: 80 }).install()).rejects.toThrow("Choose another name.");
});

test("a firewall whose service does not run is a warning", async () => {
  await expect(adding(firewall(8, [], 0x8007_06d9), { port: 80 }).install()).rejects.toThrow(
    /gave 0\.\n.*warning: .* is not added/,
  );
});

test("a firewall that blocks all incoming connections is a warning for a rule that lets some in", async () => {
  const run = (options) => adding(firewall(8, [], 0, 2), { port: 80, ...options }).install();
  await expect(run({})).rejects.toThrow(/gave 0\.\n.*warning: .* blocks all incoming/);
  await run({ direction: "out" });
});

test("the declarations are those of the headers", () => {
  const all = Object.entries<any>({ ...fw, ...com });
  const slotOf = (type, method) => `__builtin_offsetof(${type}Vtbl, ${method}) / sizeof(void *)`;
  const slots = all
    .filter(([type, value]) => /^I[A-Z][a-z]/.test(type) && typeof value === "object")
    .flatMap(([type, methods]) =>
      Object.entries<number>(methods).flatMap(([method, slot]) => [
        [slotOf(type, method), slot],
        ...(type === "INetFwRule3" ? [[slotOf(type, method.replace("get", "put")), slot + 1]] : []),
        ...(type === "INetFwRule3" && slot < 43 ? [[slotOf("INetFwRule", method), slot]] : []),
      ]),
    );
  const { NET_FW_IP_PROTOCOL_ANY, NET_FW_EDGE_TRAVERSAL_TYPE_ALLOW, ...numbers } = numbersIn(fw);
  // MinGW lacks these two. These are their values in the Windows SDK's icftypes.h.
  expect([NET_FW_IP_PROTOCOL_ANY, NET_FW_EDGE_TRAVERSAL_TYPE_ALLOW]).toEqual([256, 1]);
  const constants = { ...numbers, ...numbersIn(com), ...Object.fromEntries(slots) };
  expect(
    differencesFromHeaders({
      headers: ["ole2.h", "netfw.h"],
      structures: { VARIANT: com.VARIANT },
      constants,
      functions: [com.OLE_CALLS, com.AUTOMATION_CALLS],
    }),
  ).toEqual([]);

  const text = ["netfw.h", "oaidl.h"].map((name) => readFileSync(`${INCLUDE}/${name}`)).join();
  for (const [name, guid] of all.filter(([, value]) => typeof value === "string")) {
    const [, parts] = new RegExp(`DEFINE_GUID\\(${name},(.*)\\)`).exec(text)!;
    expect(parts.replace(/0x|[, ]/g, ""), name).toBe(guid.replaceAll("-", ""));
  }
});
