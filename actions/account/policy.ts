/** The Local Security Authority's policy of this computer. */
import type { Native } from "../../runtime/index.js";
import { callsOf } from "../win32/dll.js";
import { win32Error } from "../win32/errors.js";
import { withMemory, type Memory } from "../win32/memory.js";
import { readSid } from "./own-sid.js";

export const POLICY_CALLS = {
  library: "advapi32.dll",
  functions: {
    LsaOpenPolicy: "uint32_t(void *, uintptr_t, uint32_t, _Out_ intptr_t *)",
    LsaClose: "uint32_t(intptr_t)",
    LsaQueryInformationPolicy: "uint32_t(intptr_t, int, _Out_ uintptr_t *)",
    LsaFreeMemory: "uint32_t(uintptr_t)",
    LsaNtStatusToWinError: "uint32_t(uint32_t)",
  },
} as const;
export const LSA_OBJECT_ATTRIBUTES = {
  Length: "uint32",
  RootDirectory: "pointer",
  ObjectName: "pointer",
  Attributes: "uint32",
  SecurityDescriptor: "pointer",
  SecurityQualityOfService: "pointer",
} as const;
export const POLICY_ACCOUNT_DOMAIN_INFO = {
  "DomainName.Length": "uint16",
  "DomainName.MaximumLength": "uint16",
  "DomainName.Buffer": "pointer",
  DomainSid: "pointer",
} as const;
const POLICY_VIEW_LOCAL_INFORMATION = 0x1;
const PolicyAccountDomainInformation = 5;

export interface Policy {
  handle: number;
  memory: Memory;
  /** Throws unless the NTSTATUS is success. */
  check(status: number): void;
}

export function withPolicy<Result>(
  native: Native,
  { verb, subject, access }: { verb: string; subject: string; access: number },
  use: (policy: Policy) => Result,
): Result {
  const { LsaOpenPolicy, LsaClose, LsaNtStatusToWinError } = callsOf(native, POLICY_CALLS);
  const check = (status: number): void => {
    if (status) throw win32Error(verb, subject, LsaNtStatusToWinError(status));
  };
  return withMemory(native, (memory) => {
    const handle: [number] = [0];
    check(LsaOpenPolicy(null, memory.structure(LSA_OBJECT_ATTRIBUTES, {}), access, handle));
    try {
      return use({ handle: handle[0], memory, check });
    } finally {
      LsaClose(handle[0]);
    }
  });
}

/** The domain of the local accounts. Any account may ask. */
export function accountDomain(native: Native): { name: string; sid: string } {
  const { LsaQueryInformationPolicy, LsaFreeMemory } = callsOf(native, POLICY_CALLS);
  const access = POLICY_VIEW_LOCAL_INFORMATION;
  const what = { verb: "look up", subject: "the local accounts", access };
  return withPolicy(native, what, ({ handle, memory, check }) => {
    const answer: [number] = [0];
    check(LsaQueryInformationPolicy(handle, PolicyAccountDomainInformation, answer));
    const found = memory.readStructure(POLICY_ACCOUNT_DOMAIN_INFO, answer[0]);
    const name = memory.read(found["DomainName.Buffer"], found["DomainName.Length"]);
    const sid = readSid(memory, found.DomainSid);
    LsaFreeMemory(answer[0]);
    return { name: name.toString("utf16le"), sid };
  });
}
