import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { sidOf } from "../../../actions/account/account.js";
import { serviceSid } from "../../../actions/account/service-sid.js";
import { sidBytes, sidText } from "../../../actions/account/sid.js";
import { TRUSTED_INSTALLER } from "../../../actions/account/well-known.js";
import { addToGroup, checkLogon } from "../../../actions/index.js";
import { customAction, type Session } from "../../../runtime/index.js";
import { fakeMachine, runAction } from "../../../toolchain/simulate/testing/index.js";
import { productOn } from "../../contract/launches.js";
import { StandIn } from "../../support/stand-in.js";

async function sidsOf(names: unknown[], machine = fakeMachine()) {
  const sids: string[] = [];
  const action = customAction((session) => {
    for (const name of names) {
      try {
        sids.push(sidOf(session, name as string, "owner"));
      } catch (error) {
        sids.push(String(error));
      }
    }
  });
  await runAction(action, { machine });
  return sids;
}

test("well-known names and SIDs need no look-up", async () => {
  const names = ["administrators", "BUILTIN\\Users", "NT AUTHORITY\\Network Service", "IIS_IUSRS"];
  expect(await sidsOf([...names, "s-1-5-018", "nt service\\trustedinstaller"])).toEqual([
    "S-1-5-32-544",
    "S-1-5-32-545",
    "S-1-5-20",
    "S-1-5-32-568",
    "S-1-5-18",
    TRUSTED_INSTALLER,
  ]);
});

test("the fake machine knows its users and what a test has added", async () => {
  const machine = fakeMachine();
  const [user, other] = machine.users.map(({ sid }) => sid);
  const backup = machine.accounts.add("ACME\\backup");
  const names = ["installingUser", ".\\other", "USER", "acme\\Backup", "backup", ".\\backup"];
  expect(await sidsOf(names, machine)).toEqual([
    ...[user, other, user, backup, backup],
    expect.stringContaining('owner is ".\\backup", and this computer knows no such account.'),
  ]);
});

test("what can be no account is refused, with the option's name", async () => {
  const names = ["", undefined, 5, "S-1-5-x", "S-1-5-4294967296", "a\\b\\c", "a\0b", "ACME\\"];
  for (const error of await sidsOf(names))
    expect(error).toMatch(/^InputError: owner is .*, which names no account\. Give /);
});

test("a service's SID is the SHA-1 of its name, at every length", () => {
  for (let length = 1; length < 70; length++) {
    const digest = createHash("sha1").update("É".repeat(length), "utf16le").digest();
    expect(sidBytes(serviceSid("é".repeat(length))).subarray(12)).toEqual(digest);
  }
  expect(sidText(sidBytes(TRUSTED_INSTALLER))).toBe(TRUSTED_INSTALLER);
});

test("a user whose name only resembles a well-known one is looked up", async () => {
  const machine = fakeMachine();
  const sids = ["local_service", "backup-operators"].map((name) => machine.accounts.add(name));
  const names = ["local_service", "backup-operators", "Hyper-V Administrators", ".\\Users"];
  expect(await sidsOf(names, machine)).toEqual([...sids, "S-1-5-32-578", "S-1-5-32-545"]);
});

describe.each([4, 8] as const)("with %i-byte pointers", (size) => {
  const [PC, ACME] = ["S-1-5-21-1-2-3", "S-1-5-21-7-8-9"];
  const known = {
    PC: [PC, 3],
    "PC\\PC": [`${PC}-1001`, 1],
    "PC\\hidden$": [`${PC}-1002`, 1],
    "ACME\\svc": [`${ACME}-1101`, 1],
    "ACME\\Agents": [`${ACME}-1102`, 4],
  };

  /** `own` is the domain of the local accounts. On a domain controller that is the whole domain. */
  async function on(own: string, work: (session: Session) => Promise<void>) {
    const windows = new StandIn(size);
    const { memory } = windows;
    let lent = 0;
    windows.answer({
      GetComputerNameW: (name) => name.write("PC", "utf16le"),
      LsaOpenPolicy: (_system, _attributes, access, to) => ((to[0] = windows.open(access)), 0),
      LsaClose: (handle) => windows.close(handle) - 1,
      LsaFreeMemory: () => (lent--, 0),
      LsaQueryInformationPolicy(policy, kind, answer) {
        expect([windows.thingOf(policy), kind]).toEqual([0x1, 5]);
        const [length, sid] = [2 * own.length, sidBytes({ PC, ACME }[own]!)];
        const fields = {
          length: "uint16",
          room: "uint16",
          name: "pointer",
          sid: "pointer",
        } as const;
        const values = { length, name: memory.text(`${own}!`), sid: memory.bytes(sid) };
        answer[0] = memory.structure(fields, values);
        return (lent++, 0);
      },
      LookupAccountNameW(_system, name, sid, _size, _domain, _length, use) {
        if (!known[name]) return windows.fail(name.startsWith("FAR") ? 1789 : 1332);
        use[0] = known[name][1];
        return sidBytes(known[name][0]).copy(sid);
      },
      LookupAccountSidW(_system, sid, name, _length, domain, _room, use) {
        const [full, [, kind]] = Object.entries(known).find(([, [id]]) => id === sidText(sid))!;
        use[0] = kind;
        domain.write(full.split("\\")[0], "utf16le");
        return name.write(full.split("\\")[1], "utf16le");
      },
      LogonUserW: (_name, _domain, password) => windows.fail(password ? 1311 : 1327),
      NetLocalGroupGetMembers: () => 0,
      NetLocalGroupAddMembers: () => 0,
    });
    await productOn(windows.machine(), work).install();
    memory.free();
    expect([lent, ...windows.leaks()]).toEqual([0]);
  }

  test("Windows is asked for a local name with the computer's name first", () =>
    on("PC", async (session) => {
      expect(sidOf(session, ".\\PC", "x")).toBe(`${PC}-1001`);
      expect(sidOf(session, "PC", "x")).toBe(`${PC}-1001`);
      expect(() => sidOf(session, ".\\svc", "x")).toThrow("knows no such account");
      expect(() => sidOf(session, "FAR\\a", "x")).toThrow("Windows error 1789");
    }));

  test("on a domain controller, the local accounts and groups are the domain's", () =>
    on("ACME", async (session) => {
      expect(sidOf(session, ".\\svc", "x")).toBe(`${ACME}-1101`);
      await addToGroup(session, ".\\svc", "ACME\\Agents");
    }));

  test("elsewhere, a domain local group is not taken for a local group of its name", () =>
    on("PC", async (session) => {
      await expect(addToGroup(session, ".\\PC", "ACME\\Agents")).rejects.toThrow("no local group");
    }));

  test("a logon that cannot be tried is a result, which a dialog can show", () =>
    on("PC", async (session) => {
      for (const [account, password, words] of [
        ["FAR\\a", "pw", "reach the domain"],
        ["ACME\\svc", "pw", "no domain controller"],
        [".\\hidden$", "", "empty password"],
      ]) {
        const result = await checkLogon(session, account!, password);
        expect(result).toEqual({
          ok: false,
          reason: "other",
          message: expect.stringContaining(words!),
        });
      }
    }));
});
