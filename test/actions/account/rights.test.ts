import assert from "node:assert/strict";
import { describe, expect, test } from "vitest";
import { LOCALGROUP_MEMBERS_INFO_0 } from "../../../actions/account/groups.js";
import { readSid } from "../../../actions/account/own-sid.js";
import { LSA_OBJECT_ATTRIBUTES } from "../../../actions/account/policy.js";
import { LSA_UNICODE_STRING } from "../../../actions/account/rights.js";
import { sidBytes, sidText } from "../../../actions/account/sid.js";
import {
  addToGroup,
  checkLogon,
  createService,
  grantRight,
  startService,
} from "../../../actions/index.js";
import { customAction, type Session } from "../../../runtime/index.js";
import {
  createSimulator,
  fakeMachine,
  runAction,
} from "../../../toolchain/simulate/testing/index.js";
import { productOn } from "../../contract/launches.js";
import { StandIn } from "../../support/stand-in.js";

const MONITORS = "S-1-5-32-558";

describe("on the fake machine", () => {
  const prepare = customAction(async (session) => {
    await grantRight(session, "ACME\\svc", ["logonAsService", "sebatchlogonright" as never]);
    await addToGroup(session, "ACME\\svc", "performanceMonitorUsers");
    await addToGroup(session, "ACME\\svc", "users");
  });

  test("only what the account lacked is taken back, by the last product that wants it", async () => {
    const machine = fakeMachine();
    const had = { rights: ["SeBatchLogonRight"], groups: ["S-1-5-32-545"] };
    const sid = machine.accounts.add("ACME\\svc", had);
    const [a, b] = [0, 1].map(() => createSimulator(prepare, { machine }));
    expect((await a!.install({ CA_FAIL: "1" })).changes).toEqual([]);
    expect((await a!.install()).changes.map(({ path }) => path)).toEqual([
      `${sid} in ${MONITORS}`,
      `SeServiceLogonRight of ${sid}`,
    ]);
    await b!.install();
    await a!.uninstall();
    expect(machine.accounts.get(sid).rights).toContain("SeServiceLogonRight");
    await b!.uninstall();
    expect(machine.accounts.get(sid)).toEqual(had);
  });

  test("a logon tells a wrong password from a missing right, with no elevation", async () => {
    const machine = fakeMachine();
    const group = machine.accounts.add("Agents", { group: true, rights: ["SeServiceLogonRight"] });
    machine.accounts.add("plain", { password: "pw" });
    machine.accounts.add("agent", { password: "pw", groups: [group] });
    machine.accounts.add("ACME\\managed$");
    const tries = [
      ["plain", "no"],
      ["plain", "pw"],
      ["agent", "pw"],
      ["", ""],
      ["users", ""],
      ["ACME\\managed$"],
      ["networkService"],
    ];
    const reasons: unknown[] = [];
    const action = customAction({ as: "user" }, async (session) => {
      for (const [account, password] of tries) {
        const { ok, reason } = await checkLogon(session, account!, password);
        reasons.push(reason ?? ok);
      }
    });
    await runAction(action, { machine });
    expect(reasons).toEqual([
      "wrongPassword",
      "missingRight",
      true,
      "unknownAccount",
      "unknownAccount",
      true,
      true,
    ]);
  });

  const runAs = async (session: Session) => {
    await createService(session, "A", { program: "C:\\a.exe", account: "User", password: "pw" });
    await startService(session, "A");
  };

  test.each<[string, (session: Session) => Promise<void>, "user"?]>([
    [
      "which Windows does not have",
      (s) => grantRight(s, "User", ["logonAsBatch", "SeFlyPrivilege"]),
    ],
    ["knows no such account", (s) => grantRight(s, "nobody", "logonAsService")],
    ["is no local group", (s) => addToGroup(s, "users", "User")],
    ["cannot be a member", (s) => addToGroup(s, "users", "administrators")],
    ["comes with the service", (s) => addToGroup(s, "NT SERVICE\\Later", "users")],
    ['call grantRight with "logonAsService"', runAs],
    ['use as: "system"', (s) => grantRight(s, "User", "logonAsService"), "user"],
    ['use as: "system"', (s) => addToGroup(s, "User", "administrators"), "user"],
  ])("an error says: %s", async (message, work, as) => {
    const { log, changes } = await runAction(customAction({ as }, work));
    expect(log.join()).toContain(message);
    expect(changes).toEqual([]);
  });
});

test.each([4, 8] as const)(
  "with %i-byte pointers, Windows gets the calls that its pages describe",
  async (size) => {
    const windows = new StandIn(size);
    const { memory } = windows;
    const [SID, OTHER] = ["S-1-5-21-1-2-3-1005", "S-1-5-4"];
    const [rights, members] = [new Set<string>(), new Set([OTHER])];
    const lent = new Set<number>();
    const lend = (address: number) => (lent.add(address), address);
    const giveBack = (address: number) => (assert.ok(lent.delete(address)), 0);
    function rightIn(policy: number, sid: Buffer, list: number, count: number) {
      assert.deepEqual([windows.thingOf(policy), sidText(sid), count], [0x810, SID, 1]);
      const text = memory.readStructure(LSA_UNICODE_STRING, list);
      return memory.read(text.Buffer, text.Length).toString("utf16le");
    }
    function memberIn(group: string, level: number, list: number, count: number) {
      assert.deepEqual([group, level, count], ["Leistungsüberwachungsbenutzer", 0, 1]);
      return readSid(memory, memory.readStructure(LOCALGROUP_MEMBERS_INFO_0, list).lgrmi0_sid);
    }
    windows.answer({
      LookupAccountSidW(_system, sid, name, _length, domain, _room, use) {
        const isGroup = sidText(sid) === MONITORS;
        use[0] = isGroup ? 4 : 1;
        domain.write("PC", "utf16le");
        return name.write(isGroup ? "Leistungsüberwachungsbenutzer" : "svc", "utf16le");
      },
      LsaOpenPolicy(_system, attributes, access, handle) {
        assert.ok(
          !Object.values(memory.readStructure(LSA_OBJECT_ATTRIBUTES, attributes)).some(Boolean),
        );
        return ((handle[0] = windows.open(access)), 0);
      },
      LsaClose: (handle) => windows.close(handle) - 1,
      LsaEnumerateAccountRights(_policy, _sid, list, count) {
        if (rights.size === 0) return 0xc000_0034;
        // These strings need not have a terminator.
        const texts = [...rights].map((name) => ({
          Length: 2 * name.length,
          Buffer: memory.text(`${name}!`),
        }));
        [list[0], count[0]] = [lend(memory.structure(LSA_UNICODE_STRING, ...texts)), texts.length];
        return 0;
      },
      LsaAddAccountRights: (policy, sid, list, count) => (
        rights.add(rightIn(policy, sid, list, count)),
        0
      ),
      LsaRemoveAccountRights(policy, sid, all, list, count) {
        assert.equal(all, 0);
        return (rights.delete(rightIn(policy, sid, list, count)), 0);
      },
      LsaFreeMemory: giveBack,
      NetLocalGroupGetMembers(_server, _group, level, list, _room, count) {
        const items = [...members].map((sid) => ({ lgrmi0_sid: memory.bytes(sidBytes(sid)) }));
        [list[0], count[0]] = [
          lend(memory.structure(LOCALGROUP_MEMBERS_INFO_0, ...items)),
          items.length,
        ];
        return level;
      },
      NetLocalGroupAddMembers: (_server, group, level, list, count) => (
        members.add(memberIn(group, level, list, count)),
        0
      ),
      NetLocalGroupDelMembers: (_server, group, level, list, count) => (
        members.delete(memberIn(group, level, list, count)),
        0
      ),
      NetApiBufferFree: giveBack,
      LogonUserW(name, domain, password, type, _provider, token) {
        assert.deepEqual([name, domain, type], ["svc", "PC", 5]);
        if (password !== "pw") return windows.fail(1326);
        return rights.has("SeServiceLogonRight")
          ? (token[0] = windows.open("token"))
          : windows.fail(1385);
      },
      CloseHandle: (handle) => windows.close(handle),
    });
    const product = productOn(windows.machine(), async (session) => {
      expect((await checkLogon(session, SID, "no")).reason).toBe("wrongPassword");
      expect((await checkLogon(session, SID, "pw")).reason).toBe("missingRight");
      await grantRight(session, SID, ["SeLockMemoryPrivilege", "logonAsService"]);
      await addToGroup(session, SID, "performanceMonitorUsers");
      expect((await checkLogon(session, SID, "pw")).ok).toBe(true);
    });
    await product.install();
    product.commit();
    expect([...rights, ...members]).toEqual([
      "SeLockMemoryPrivilege",
      "SeServiceLogonRight",
      OTHER,
      SID,
    ]);
    await product.uninstall();
    memory.free();
    expect([...rights, ...members, ...lent, ...windows.leaks()]).toEqual([OTHER]);
  },
);
