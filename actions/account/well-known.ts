/** Windows translates the names of these accounts, so only their SIDs hold in every language. */

export const SYSTEM = "S-1-5-18";
export const LOCAL_SERVICE = "S-1-5-19";
export const NETWORK_SERVICE = "S-1-5-20";
export const ADMINISTRATORS = "S-1-5-32-544";
export const CREATOR_OWNER = "S-1-3-0";
export const TRUSTED_INSTALLER = "S-1-5-80-956008885-3418522649-1831038044-1853292631-2271478464";

const SIDS = {
  system: SYSTEM,
  localSystem: SYSTEM,
  localService: LOCAL_SERVICE,
  networkService: NETWORK_SERVICE,
  trustedInstaller: TRUSTED_INSTALLER,
  everyone: "S-1-1-0",
  creatorOwner: CREATOR_OWNER,
  network: "S-1-5-2",
  batch: "S-1-5-3",
  interactive: "S-1-5-4",
  service: "S-1-5-6",
  authenticatedUsers: "S-1-5-11",
  iusr: "S-1-5-17",
  allApplicationPackages: "S-1-15-2-1",
  administrators: ADMINISTRATORS,
  users: "S-1-5-32-545",
  guests: "S-1-5-32-546",
  powerUsers: "S-1-5-32-547",
  backupOperators: "S-1-5-32-551",
  remoteDesktopUsers: "S-1-5-32-555",
  networkConfigurationOperators: "S-1-5-32-556",
  performanceMonitorUsers: "S-1-5-32-558",
  performanceLogUsers: "S-1-5-32-559",
  distributedComUsers: "S-1-5-32-562",
  iisIusrs: "S-1-5-32-568",
  cryptographicOperators: "S-1-5-32-569",
  eventLogReaders: "S-1-5-32-573",
  hyperVAdministrators: "S-1-5-32-578",
  remoteManagementUsers: "S-1-5-32-580",
} as const;

export type WellKnownAccount = keyof typeof SIDS;

export const isBuiltInGroup = (sid: string): boolean => sid.startsWith("S-1-5-32-");

/** It also takes the English names, such as `NT AUTHORITY\Network Service` and `IIS_IUSRS`. */
export function wellKnownSid(account: string): string | undefined {
  const plain = account
    .toLowerCase()
    .replace(/^(?:nt authority|builtin)\\|^\.\\(?=localsystem$)| /g, "")
    .replace(/^(iis|hyper)[_-]/, "$1");
  return Object.entries(SIDS).find(([name]) => name.toLowerCase() === plain)?.[1];
}

export function wellKnownName(sid: string): string | undefined {
  return Object.entries(SIDS).find(([, other]) => other === sid)?.[0];
}
