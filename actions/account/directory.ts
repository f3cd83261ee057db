/** Looking up accounts, on Windows and on the fake machine. */
import type { FakeStates, Native, Session } from "../../runtime/index.js";
import { callsOf } from "../win32/dll.js";
import { win32Error } from "../win32/errors.js";
import { accountDomain } from "./policy.js";
import { SECURITY_MAX_SID_SIZE, sidBytes, sidText } from "./sid.js";
import { isBuiltInGroup, wellKnownName } from "./well-known.js";

export const LOOKUP_CALLS = {
  library: "advapi32.dll",
  functions: {
    LookupAccountNameW:
      "int(str16, str16, void *, _Inout_ uint32_t *, void *, _Inout_ uint32_t *, _Out_ int *)",
    LookupAccountSidW:
      "int(str16, void *, void *, _Inout_ uint32_t *, void *, _Inout_ uint32_t *, _Out_ int *)",
  },
} as const;
export const COMPUTER_CALLS = {
  library: "kernel32.dll",
  functions: { GetComputerNameW: "int(void *, _Inout_ uint32_t *)" },
} as const;

const ERROR_NONE_MAPPED = 1332;
const NAME_LENGTH = 257; // UNLEN + 1
/** By SID_NAME_USE. The rest, such as a domain, cannot be given a right. */
const KINDS: Readonly<Record<number, KnownAccount["kind"]>> = {
  1: "user", // SidTypeUser
  2: "group", // SidTypeGroup
  4: "localGroup", // SidTypeAlias
  5: "group", // SidTypeWellKnownGroup
  9: "user", // SidTypeComputer
};

export const FAKE_ACCOUNTS = "msi-actions.account";
const FAKE_COMPUTER = "COMPUTER";

export interface KnownAccount {
  sid: string;
  /** For a local account, the computer's name. */
  domain: string;
  name: string;
  kind: "user" | "group" | "localGroup";
}

/** What the fake machine keeps of an account, by its name. */
export interface FakeAccount {
  sid: string;
  kind?: KnownAccount["kind"];
  /** With none, every password is wrong. */
  password?: string;
}

export interface Directory {
  computer(): string;
  /** The domain of the local accounts: the computer's name, except on a domain controller. */
  localDomain(): string;
  /** Whether this computer keeps the account or group itself. */
  isLocal(account: KnownAccount): boolean;
  /** `name` may start with a domain. */
  sidOf(name: string): string | undefined;
  describe(sid: string): KnownAccount | undefined;
}

const textIn = (bytes: Buffer): string => bytes.toString("utf16le").split("\0", 1)[0]!;
const room = (): Buffer => Buffer.alloc(2 * NAME_LENGTH);

function windowsDirectory(native: Native): Directory {
  const { LookupAccountNameW, LookupAccountSidW } = callsOf(native, LOOKUP_CALLS);
  function unknown(account: string): undefined {
    const error = native.lastError();
    if (error === ERROR_NONE_MAPPED) return undefined;
    const hint = "if it is a domain's, check that this computer can reach the domain";
    throw win32Error("look up the account", account, error, hint);
  }
  return {
    computer() {
      const name = room();
      if (callsOf(native, COMPUTER_CALLS).GetComputerNameW(name, [NAME_LENGTH]))
        return textIn(name);
      throw win32Error("read", "the computer's name", native.lastError());
    },
    localDomain: () => accountDomain(native).name,
    isLocal: ({ sid }) => isBuiltInGroup(sid) || sid.startsWith(`${accountDomain(native).sid}-`),
    sidOf(name) {
      const [sid, use] = [Buffer.alloc(SECURITY_MAX_SID_SIZE), [0] as [number]];
      if (!LookupAccountNameW(null, name, sid, [sid.length], room(), [NAME_LENGTH], use))
        return unknown(name);
      return KINDS[use[0]] && sidText(sid);
    },
    describe(sid) {
      const [name, domain, use] = [room(), room(), [0] as [number]];
      if (!LookupAccountSidW(null, sidBytes(sid), name, [NAME_LENGTH], domain, [NAME_LENGTH], use))
        return unknown(sid);
      const kind = KINDS[use[0]];
      return kind && { sid, domain: textIn(domain), name: textIn(name), kind };
    },
  };
}

/** The users with a profile, and the accounts that a test has added. */
export function fakeAccounts(session: Session, fake: FakeStates): (KnownAccount & FakeAccount)[] {
  const added = fake.ids(FAKE_ACCOUNTS).map((id) => {
    const [name, domain = "."] = id.split("\\").reverse() as [string, string?];
    const account = fake.get<FakeAccount>(FAKE_ACCOUNTS, id)!;
    return { ...account, name, domain };
  });
  const users = session.users().map(({ sid, name }) => ({ sid, name, domain: "." }));
  return [...added, ...users].map((account: FakeAccount & { name: string; domain: string }) => ({
    ...account,
    kind: account.kind ?? "user",
    domain: account.domain === "." ? FAKE_COMPUTER : account.domain,
  }));
}

function fakeDirectory(session: Session, fake: FakeStates): Directory {
  return {
    computer: () => FAKE_COMPUTER,
    localDomain: () => FAKE_COMPUTER,
    isLocal: ({ sid, domain }) => isBuiltInGroup(sid) || domain === FAKE_COMPUTER,
    sidOf: (wanted) =>
      fakeAccounts(session, fake).find(({ domain, name }) =>
        [name, `${domain}\\${name}`].some((each) => each.toUpperCase() === wanted.toUpperCase()),
      )?.sid,
    describe(sid) {
      const name = wellKnownName(sid);
      if (!name) return fakeAccounts(session, fake).find((account) => account.sid === sid);
      return isBuiltInGroup(sid)
        ? { sid, name, domain: "BUILTIN", kind: "localGroup" }
        : { sid, name, domain: "NT AUTHORITY", kind: "group" };
    },
  };
}

export function directoryOf(session: Session): Directory {
  const { native } = session;
  return native.fake ? fakeDirectory(session, native.fake) : windowsDirectory(native);
}
