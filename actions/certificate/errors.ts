/** CryptoAPI leaves an HRESULT where other calls leave a Windows error. */
import { MachineError, type Native } from "../../runtime/index.js";
import { win32Error } from "../win32/errors.js";

const FACILITY_WIN32 = 0x8007;

/** The Windows error, where the HRESULT only wraps one. */
export function lastCryptError(native: Native): number {
  const error = native.lastError() >>> 0;
  return error >>> 16 === FACILITY_WIN32 ? error & 0xffff : error;
}

/** An HRESULT is looked up in hexadecimal. */
export const errorText = (error: number): string =>
  `Windows error ${error > 0xffff ? `0x${error.toString(16).toUpperCase()}` : error}`;

export function cryptError(native: Native, verb: string, subject: string): MachineError {
  const error = lastCryptError(native);
  if (error <= 0xffff) return win32Error(verb, subject, error);
  return new MachineError("EIO", verb, subject, errorText(error));
}
