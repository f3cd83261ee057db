import { InputError, MachineError, type Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";
import { checkOptions, isText, oneOf } from "../options/check.js";
import { callsOf } from "../win32/dll.js";
import { HANDLE_CALLS } from "../win32/privilege.js";
import { findSid, serviceIn, type AccountName } from "./account.js";
import { directoryOf, fakeAccounts, type KnownAccount } from "./directory.js";
import { mayLogOn } from "./fake-rights.js";
import { LOCAL_SERVICE, NETWORK_SERVICE, SYSTEM } from "./well-known.js";

export interface LogonOptions {
  /** The kind of logon to try. Default: `"service"`. */
  type?: "service" | "batch" | "interactive" | "network";
}

export interface LogonResult {
  ok: boolean;
  /** Why not. With `"missingRight"` the password is right. */
  reason?:
    | "unknownAccount"
    | "wrongPassword"
    | "missingRight"
    | "expired"
    | "disabled"
    | "lockedOut"
    | "other";
  /** An English sentence for the log or the user. */
  message: string;
}

export const LOGON_CALLS = {
  library: "advapi32.dll",
  functions: { LogonUserW: "int(str16, str16, str16, uint32_t, uint32_t, _Out_ intptr_t *)" },
} as const;
export const LOGON32_PROVIDER_DEFAULT = 0;
export const LOGON32_LOGON_INTERACTIVE = 2;
export const LOGON32_LOGON_NETWORK = 3;
export const LOGON32_LOGON_BATCH = 4;
export const LOGON32_LOGON_SERVICE = 5;
export const ERROR_NO_LOGON_SERVERS = 1311;
export const ERROR_LOGON_FAILURE = 1326;
export const ERROR_ACCOUNT_RESTRICTION = 1327;
export const ERROR_PASSWORD_EXPIRED = 1330;
export const ERROR_ACCOUNT_DISABLED = 1331;
export const ERROR_LOGON_TYPE_NOT_GRANTED = 1385;
export const ERROR_ACCOUNT_EXPIRED = 1793;
export const ERROR_PASSWORD_MUST_CHANGE = 1907;
export const ERROR_ACCOUNT_LOCKED_OUT = 1909;

const TYPES = {
  service: { number: LOGON32_LOGON_SERVICE, right: "Service" },
  batch: { number: LOGON32_LOGON_BATCH, right: "Batch" },
  interactive: { number: LOGON32_LOGON_INTERACTIVE, right: "Interactive" },
  network: { number: LOGON32_LOGON_NETWORK, right: "Network" },
};
const FAULTS: Readonly<Record<number, [LogonResult["reason"], string]>> = {
  [ERROR_LOGON_FAILURE]: ["wrongPassword", "the password is wrong"],
  [ERROR_LOGON_TYPE_NOT_GRANTED]: ["missingRight", "it lacks the right to log on in this way"],
  [ERROR_PASSWORD_EXPIRED]: ["expired", "its password has expired"],
  [ERROR_PASSWORD_MUST_CHANGE]: ["expired", "its password must be changed first"],
  [ERROR_ACCOUNT_EXPIRED]: ["expired", "the account has expired"],
  [ERROR_ACCOUNT_DISABLED]: ["disabled", "the account is disabled"],
  [ERROR_ACCOUNT_LOCKED_OUT]: ["lockedOut", "the account is locked out"],
  [ERROR_ACCOUNT_RESTRICTION]: ["other", "a policy forbids it, as one does for an empty password"],
  [ERROR_NO_LOGON_SERVERS]: ["other", "no domain controller can be reached"],
};

/** Gives the Windows error, or 0. */
function logOn(
  session: Session,
  { sid, domain, name }: KnownAccount,
  password: string,
  { number, right }: (typeof TYPES)["service"],
): number {
  const { native } = session;
  if (native.fake) {
    const known = fakeAccounts(session, native.fake).find((account) => account.sid === sid);
    if (known?.password !== password) return ERROR_LOGON_FAILURE;
    return mayLogOn(native.fake, sid, right) ? 0 : ERROR_LOGON_TYPE_NOT_GRANTED;
  }
  const token: [number] = [0];
  const { LogonUserW } = callsOf(native, LOGON_CALLS);
  if (!LogonUserW(name, domain, password, number, LOGON32_PROVIDER_DEFAULT, token))
    return native.lastError();
  callsOf(native, HANDLE_CALLS).CloseHandle(token[0]);
  return 0;
}

/**
 * Tries once to log an account on, by default as a service. It changes nothing and needs no
 * elevation, so a dialog can call it. A wrong password counts towards the account's lockout.
 *
 * @example
 * const { ok, message } = await checkLogon(session, data.account, data.password);
 * if (!ok) throw new InputError(message);
 */
export async function checkLogon(
  session: Session,
  account: AccountName,
  password = "",
  options: LogonOptions = {},
): Promise<LogonResult> {
  checkSession("checkLogon", session);
  checkOptions(`The logon of ${account}`, options, { type: oneOf(...Object.keys(TYPES)) });
  if (!isText(password))
    throw new InputError(`The logon of ${account}: password is refused. Give text with no NUL.`);
  const passed = (words: string): LogonResult => ({ ok: true, message: `${account} ${words}.` });
  const failed = (reason: LogonResult["reason"], words: string): LogonResult => ({
    ok: false,
    reason,
    message: `${account || "An account with no name"} cannot log on: ${words}.`,
  });

  const directory = directoryOf(session);
  let known: KnownAccount | undefined;
  try {
    const sid = findSid(session, account, "The account");
    if (sid && (serviceIn(account) || [SYSTEM, LOCAL_SERVICE, NETWORK_SERVICE].includes(sid)))
      return passed("needs no password");
    known = sid ? directory.describe(sid) : undefined;
  } catch (error) {
    // What a user has typed, or a domain out of reach, is a result and no fault of the action's.
    if (error instanceof MachineError)
      return failed("other", `its name cannot be looked up (${error.detail})`);
    if (!(error instanceof InputError)) throw error;
  }
  if (known?.kind !== "user") return failed("unknownAccount", "this computer knows no such user");
  // Only a domain has managed accounts. A local user's name may end in $ too.
  if (known.name.endsWith("$") && known.domain.toUpperCase() !== directory.computer().toUpperCase())
    return passed("is a managed account, and needs no password");
  const error = logOn(session, known, password, TYPES[options.type ?? "service"]);
  if (!error) return passed("can log on");
  const [reason, words] = FAULTS[error] ?? ["other", `Windows error ${error}`];
  return failed(reason, reason === "wrongPassword" && !password ? "no password was given" : words);
}
