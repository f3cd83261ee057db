import { type Out, systemDll } from "./dll.js";

const ole32 = systemDll("ole32.dll");
const oleaut32 = systemDll("oleaut32.dll");

export const REGKIND_NONE = 2;

export const OleInitialize = ole32<[null]>("int32_t", "OleInitialize(void *)");
export const LoadTypeLibEx = oleaut32<[file: string, kind: number, library: Out<number>]>(
  "int32_t",
  "LoadTypeLibEx(str16, int, _Out_ intptr_t *)",
);
export const RegisterTypeLib = oleaut32<[library: number, file: string, helpFolder: string]>(
  "int32_t",
  "RegisterTypeLib(intptr_t, str16, str16)",
);
