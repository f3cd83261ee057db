import { type Handle, type Out, systemDll } from "./dll.js";
import koffi from "./koffi.js";

const declare = systemDll("advapi32.dll");

export const SDDL_REVISION_1 = 1;

export const OpenProcessToken = declare<[Handle, access: number, Out<Handle>]>(
  "int",
  "OpenProcessToken(intptr_t, uint32_t, _Out_ intptr_t *)",
);
export const GetTokenInformation = declare<[Handle, kind: number, Buffer, number, Out<number>]>(
  "int",
  "GetTokenInformation(intptr_t, int, void *, uint32_t, _Out_ uint32_t *)",
);
export const LookupPrivilegeValueW = declare<[null, name: string, luid: Buffer]>(
  "int",
  "LookupPrivilegeValueW(str16, str16, void *)",
);
export const AdjustTokenPrivileges = declare<
  [Handle, 0, wanted: Buffer, size: number, previous: Buffer | null, Out<number> | null]
>("int", "AdjustTokenPrivileges(intptr_t, int, void *, uint32_t, void *, _Out_ uint32_t *)");

export const ConvertSecurityDescriptorToStringSecurityDescriptorW = declare<
  [Buffer, revision: number, parts: number, text: Out<bigint>, null]
>(
  "int",
  "ConvertSecurityDescriptorToStringSecurityDescriptorW(void *, uint32_t, uint32_t, " +
    "_Out_ void **, void *)",
);
export const ConvertStringSecurityDescriptorToSecurityDescriptorW = declare<
  [string, revision: number, descriptor: Out<bigint>, size: Out<number>]
>(
  "int",
  "ConvertStringSecurityDescriptorToSecurityDescriptorW(str16, uint32_t, _Out_ void **, " +
    "_Out_ uint32_t *)",
);

const SECURITY_ATTRIBUTES = koffi.struct("CA_SECURITY_ATTRIBUTES", {
  size: "uint32_t",
  descriptor: "void *",
  inherit: "int",
});

interface SecurityAttributes {
  size: number;
  descriptor: Buffer | null;
  inherit: 0;
}

export function securityAttributes(descriptor: Buffer | null): SecurityAttributes {
  return { size: SECURITY_ATTRIBUTES.size, descriptor, inherit: 0 };
}

export const RegOpenKeyExW = declare<
  [Handle, path: string, options: number, access: number, Out<Handle>]
>("uint32_t", "RegOpenKeyExW(intptr_t, str16, uint32_t, uint32_t, _Out_ intptr_t *)");
export const RegCreateKeyExW = declare<
  [
    Handle,
    path: string,
    reserved: 0,
    keyClass: null,
    options: number,
    access: number,
    SecurityAttributes,
    Out<Handle>,
    did: Out<number>,
  ]
>(
  "uint32_t",
  "RegCreateKeyExW(intptr_t, str16, uint32_t, str16, uint32_t, uint32_t, " +
    "CA_SECURITY_ATTRIBUTES *, _Out_ intptr_t *, _Out_ uint32_t *)",
);
