/** The Win32 calls, on a stand-in for one folder on NTFS. Wine keeps no lists for files. */
import assert from "node:assert/strict";
import { expect, test } from "vitest";
import { descriptorBytes, parseDescriptor } from "../../../actions/access/descriptor.js";
import { TOKEN_USER } from "../../../actions/account/own-sid.js";
import { sidBytes, sidText } from "../../../actions/account/sid.js";
import { setAccess } from "../../../actions/index.js";
import { pack } from "../../../actions/win32/layout.js";
import { productOn } from "../../contract/launches.js";
import { StandIn } from "../../support/stand-in.js";

const [SYSTEM, ADMINS, USERS] = ["S-1-5-18", "S-1-5-32-544", "S-1-5-32-545"];
const FROM_PARENT = { type: 0, flags: 0x13, mask: 0x13_01bf, sid: USERS };
/** With no auto-inherited flag, and an inherited entry that the parent no longer has. */
const ORIGINAL = {
  owner: "S-1-5-21-1-2-3-500",
  inherit: true,
  entries: [
    { type: 1, flags: 0, mask: 0x2, sid: "S-1-5-32-546" },
    { ...FROM_PARENT, sid: "S-1-1-0" },
  ],
};

function ntfs(size: 4 | 8, links = 1) {
  const windows = new StandIn(size);
  const object = { now: structuredClone(ORIGINAL) as any, passedOn: undefined as any };
  const privileges: string[] = [];
  let looked = "";
  windows.answer({
    GetCurrentProcess: () => -1,
    OpenProcessToken: (_process, _access, token) => !!(token[0] = windows.open("token")),
    CloseHandle: (handle) => windows.close(handle),
    LookupPrivilegeValueW: (_system, name) => !!(looked = name),
    AdjustTokenPrivileges: (_token, _all, state) =>
      !!(state.readUInt32LE(12) ? privileges.push(looked) : privileges.pop()),
    GetTokenInformation(_token, _kind, to) {
      windows.memory.write(to, pack(TOKEN_USER, size, { "User.Sid": to + 16 }));
      return (windows.memory.write(to + 16, sidBytes(SYSTEM)), 1);
    },
    GetFileInformationByHandle: (_handle, into) => into.writeUInt32LE(links, 40),
    GetKernelObjectSecurity(_handle, _parts, into, room, needed) {
      assert.ok(room <= into.length && room <= 0x1_0000, "Old file servers refuse more.");
      const bytes = descriptorBytes(object.now);
      needed[0] = bytes.length;
      return room < bytes.length ? windows.fail(122) : bytes.copy(into);
    },
    SetKernelObjectSecurity(_handle, parts, bytes) {
      assert.equal(parts, 4);
      object.now = { ...parseDescriptor(bytes), owner: object.now.owner };
      return 1;
    },
    SetSecurityInfo(_handle, type, parts, owner, _group, list) {
      assert.ok(type === 1 && parts & 4 && !!owner === !!(parts & 1));
      if (owner && !privileges.includes("SeRestorePrivilege")) return 1307;
      const head = descriptorBytes({ inherit: true, entries: [] }).subarray(0, 20);
      const own = parseDescriptor(Buffer.concat([head, list])).entries!.filter(
        (e) => !(e.flags & 0x10),
      );
      const inherit = parts >>> 28 === 2;
      assert.ok(inherit || parts >>> 28 === 8);
      const entries = (object.passedOn = inherit ? [...own, FROM_PARENT] : own);
      object.now = {
        owner: owner ? sidText(owner) : object.now.owner,
        inherit,
        autoInherited: true,
        entries,
      };
      return 0;
    },
  });
  return { object, machine: windows.machine(), leaks: () => [...windows.leaks(), ...privileges] };
}

test.each([4, 8] as const)(
  "with %i-byte pointers, rollback restores the owner, list and flags exactly",
  async (size) => {
    const { object, machine, leaks } = ntfs(size);
    machine.files.makeFolder("C:\\Data");
    const product = productOn(machine, (session) =>
      setAccess({ ...session, warn: session.log }, "C:\\Data", {
        inherit: false,
        grant: { users: "read" },
      }),
    );
    await product.install();
    const entries = [SYSTEM, ADMINS, USERS].map((sid) => {
      return { type: 0, flags: 3, mask: sid === USERS ? 0x12_00a9 : 0x1f_01ff, sid };
    });
    expect(object.now).toEqual({ owner: ADMINS, inherit: false, entries });
    expect(object.passedOn).toEqual(entries);
    await product.rollback();
    expect(object.now).toEqual(ORIGINAL);
    expect(object.passedOn).toEqual([ORIGINAL.entries[0], FROM_PARENT]);
    expect(leaks()).toEqual([]);
  },
);

test("a file with a second name is refused", async () => {
  const { object, machine } = ntfs(8, 2);
  machine.files.create("C:\\a.txt", []);
  const product = productOn(machine, (session) =>
    setAccess(session, "C:\\a.txt", { owner: "system" }),
  );
  await expect(product.install()).rejects.toThrow("it is a hard link");
  expect(object.now).toEqual(ORIGINAL);
});

test("a long list is read whole", async () => {
  const { object, machine } = ntfs(8);
  machine.files.makeFolder("C:\\Data");
  const entries = Array.from({ length: 300 }, (_, index) => {
    return { type: 0, flags: 3, mask: 1, sid: `S-1-5-21-1-2-3-${index}` };
  });
  object.now = { owner: SYSTEM, inherit: false, entries };
  await productOn(machine, (session) =>
    setAccess(session, "C:\\Data", { grant: { users: 1 } }),
  ).install();
  expect(object.now.entries).toEqual([...entries, { ...entries[0], sid: USERS }]);
});
