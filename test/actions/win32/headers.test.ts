import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FILE_MASKS, KEY_MASKS } from "../../../actions/access/rights.js";
import * as store from "../../../actions/access/store.js";
import * as logon from "../../../actions/account/check-logon.js";
import { COMPUTER_CALLS, LOOKUP_CALLS } from "../../../actions/account/directory.js";
import * as groups from "../../../actions/account/groups.js";
import { TOKEN_USER } from "../../../actions/account/own-sid.js";
import * as policy from "../../../actions/account/policy.js";
import { logonRightNames, privilegeNames } from "../../../actions/account/right-names.js";
import * as rights from "../../../actions/account/rights.js";
import { wellKnownSid } from "../../../actions/account/well-known.js";
import * as winsvc from "../../../actions/service/winsvc.js";
import { HANDLE_CALLS, TOKEN_CALLS, TOKEN_PRIVILEGES } from "../../../actions/win32/privilege.js";
import { differencesFromHeaders } from "../../support/headers.js";

const ACTIONS = join(import.meta.dirname, "../../../actions");
const INCLUDE = "/usr/share/mingw-w64/include";
const FILES = [
  ...["service", "access", "account", "event-log"].flatMap((folder) =>
    readdirSync(join(ACTIONS, folder)).map((name) => `${folder}/${name}`),
  ),
  ...["errors", "memory", "privilege"].map((name) => `win32/${name}.ts`),
];
/** Limits and times of our own, and the one error that the headers lack. */
const NOT_IN_HEADERS =
  /^(?:\w+_LIMIT|\w+_TIMEOUT(?<!WAIT_TIMEOUT|REQUEST_TIMEOUT)|(?:CONFIG|DEPENDENTS|ANSWER|USUAL)_SIZE|POLL_INTERVAL|CREATE_TRIES|A_DAY|1297)$/;

/**
 * Each number that is a constant or a table's key, exported or not. It goes by the C expression in
 * its comment, or else by its name.
 */
function numbersInSource(): Record<string, number> {
  const line = /^(?:(?:export )?const (\w+) = (\d\w*);| {2}(\d+): .*?,)(?: \/\/ (.*))?$/gm;
  const found = FILES.flatMap((file) => [
    ...readFileSync(join(ACTIONS, file), "utf8").matchAll(line),
  ])
    .map(([, name, value, key, comment]) => [comment ?? name ?? key!, value ?? key!] as const)
    .filter(([name]) => !NOT_IN_HEADERS.test(name));
  // The spaces keep two files' constants of one name apart.
  return Object.fromEntries(
    found.map(([name, value], index) => [
      name + " ".repeat(index),
      Number(value.replaceAll("_", "")),
    ]),
  );
}

/** The last number of each well-known SID. */
const RIDS = {
  system: "SECURITY_LOCAL_SYSTEM_RID",
  localService: "SECURITY_LOCAL_SERVICE_RID",
  networkService: "SECURITY_NETWORK_SERVICE_RID",
  trustedInstaller: "SECURITY_TRUSTED_INSTALLER_RID5",
  everyone: "SECURITY_WORLD_RID",
  creatorOwner: "SECURITY_CREATOR_OWNER_RID",
  network: "SECURITY_NETWORK_RID",
  batch: "SECURITY_BATCH_RID",
  interactive: "SECURITY_INTERACTIVE_RID",
  service: "SECURITY_SERVICE_RID",
  authenticatedUsers: "SECURITY_AUTHENTICATED_USER_RID",
  iusr: "SECURITY_IUSER_RID",
  allApplicationPackages: "SECURITY_BUILTIN_PACKAGE_ANY_PACKAGE",
  administrators: "DOMAIN_ALIAS_RID_ADMINS",
  users: "DOMAIN_ALIAS_RID_USERS",
  guests: "DOMAIN_ALIAS_RID_GUESTS",
  powerUsers: "DOMAIN_ALIAS_RID_POWER_USERS",
  backupOperators: "DOMAIN_ALIAS_RID_BACKUP_OPS",
  remoteDesktopUsers: "DOMAIN_ALIAS_RID_REMOTE_DESKTOP_USERS",
  networkConfigurationOperators: "DOMAIN_ALIAS_RID_NETWORK_CONFIGURATION_OPS",
  performanceMonitorUsers: "DOMAIN_ALIAS_RID_MONITORING_USERS",
  performanceLogUsers: "DOMAIN_ALIAS_RID_LOGGING_USERS",
  distributedComUsers: "DOMAIN_ALIAS_RID_DCOM_USERS",
  iisIusrs: "DOMAIN_ALIAS_RID_IUSERS",
  cryptographicOperators: "DOMAIN_ALIAS_RID_CRYPTO_OPERATORS",
  eventLogReaders: "DOMAIN_ALIAS_RID_EVENT_LOG_READERS_GROUP",
  hyperVAdministrators: "DOMAIN_ALIAS_RID_HYPER_V_ADMINS",
  remoteManagementUsers: "DOMAIN_ALIAS_RID_REMOTE_MANAGEMENT_USERS",
};

test("the declarations for services, access lists and accounts agree with the headers", () => {
  const numbers = numbersInSource();
  expect(Object.keys(numbers).length).toBeGreaterThan(140);
  const faults = differencesFromHeaders({
    headers: ["winsvc.h", "aclapi.h", "ntsecapi.h", "lm.h", "ntstatus.h", "stddef.h"],
    structures: {
      ...winsvc.STRUCTURES,
      TOKEN_PRIVILEGES,
      TOKEN_USER,
      BY_HANDLE_FILE_INFORMATION: store.BY_HANDLE_FILE_INFORMATION,
      LOCALGROUP_MEMBERS_INFO_0: groups.LOCALGROUP_MEMBERS_INFO_0,
      LSA_OBJECT_ATTRIBUTES: policy.LSA_OBJECT_ATTRIBUTES,
      POLICY_ACCOUNT_DOMAIN_INFO: policy.POLICY_ACCOUNT_DOMAIN_INFO,
      LSA_UNICODE_STRING: rights.LSA_UNICODE_STRING,
    },
    constants: {
      ...numbers,
      ...Object.fromEntries(
        Object.entries(RIDS).map(([name, rid]) => [
          rid,
          Number(wellKnownSid(name)!.split("-").at(-1)),
        ]),
      ),
      "FILE_GENERIC_READ | FILE_GENERIC_EXECUTE": FILE_MASKS.read,
      "FILE_GENERIC_READ | FILE_GENERIC_EXECUTE | FILE_GENERIC_WRITE": FILE_MASKS.write,
      "FILE_GENERIC_READ | FILE_GENERIC_EXECUTE | FILE_GENERIC_WRITE | DELETE": FILE_MASKS.modify,
      FILE_ALL_ACCESS: FILE_MASKS.full,
      KEY_EXECUTE: KEY_MASKS.read,
      "KEY_READ | KEY_WRITE": KEY_MASKS.write,
      "KEY_READ | KEY_WRITE | DELETE": KEY_MASKS.modify,
      KEY_ALL_ACCESS: KEY_MASKS.full,
    },
    functions: [
      ...[winsvc.SERVICE_CALLS, TOKEN_CALLS, HANDLE_CALLS, LOOKUP_CALLS, COMPUTER_CALLS],
      ...[store.ACCESS_CALLS, store.FILE_CALLS, logon.LOGON_CALLS, groups.GROUP_CALLS],
      ...[rights.LSA_CALLS, policy.POLICY_CALLS, winsvc.PROCESS_CALLS],
    ],
  });
  expect(faults).toEqual([]);
});

test.skipIf(!existsSync(INCLUDE))("the names of user rights are spelt as in the headers", () => {
  const text = ["winnt.h", "ntsecapi.h"].map((name) => readFileSync(join(INCLUDE, name), "utf8"));
  const known = new Set(text.join().match(/(?<=")Se\w+(?:Privilege|Right)(?=")/g));
  // The first is obsolete, and the second is newer than the headers.
  known.delete("SeUnsolicitedInputPrivilege");
  known.add("SeDelegateSessionUserImpersonatePrivilege");
  expect(new Set([...privilegeNames(), ...logonRightNames()])).toEqual(known);
});
