/** Windows Firewall's state, and its rules of one name, as resources. */
import { defineResource, MachineError, type Session } from "../../runtime/index.js";
import { ComError, withCom, type ComObject, type CreateObject } from "../win32/com.js";
import * as fw from "./netfw.js";
import { fillRule, readRule, type Rule } from "./rule.js";

/**
 * Its service does not run; it is off for every network in use; Group Policy ignores local rules; or
 * it blocks all incoming connections, whatever the rules say.
 */
export type FirewallFault = "stopped" | "off" | "overridden" | "shielded";

const hresultOf = (error: number): number => 0x8007_0000 + error;
const isOneOf = (error: unknown, ...hresults: number[]): boolean =>
  error instanceof ComError && hresults.includes(error.hresult);

function isStopped(error: unknown): boolean {
  const errors = [
    fw.EPT_S_NOT_REGISTERED,
    fw.RPC_S_SERVER_UNAVAILABLE,
    fw.ERROR_SERVICE_DISABLED,
    fw.ERROR_SERVICE_DOES_NOT_EXIST,
    fw.ERROR_SERVICE_NOT_ACTIVE,
  ];
  return isOneOf(error, fw.REGDB_E_CLASSNOTREG, ...errors.map(hresultOf));
}

function faultIn(policy: ComObject): FirewallFault | undefined {
  const slots = fw.INetFwPolicy2;
  const current = policy.number(slots.get_CurrentProfileTypes);
  const inUse = [
    fw.NET_FW_PROFILE2_DOMAIN,
    fw.NET_FW_PROFILE2_PRIVATE,
    fw.NET_FW_PROFILE2_PUBLIC,
  ].filter((profile) => current & profile);
  if (inUse.length > 0 && !inUse.some((one) => policy.number(slots.get_FirewallEnabled, one)))
    return "off";
  const state = policy.number(slots.get_LocalPolicyModifyState);
  if (state === fw.NET_FW_MODIFY_STATE_INBOUND_BLOCKED) return "shielded";
  return state === fw.NET_FW_MODIFY_STATE_GP_OVERRIDE ? "overridden" : undefined;
}

/** It is only read. There is no state while the firewall works. */
export const firewallFault = defineResource<FirewallFault>({
  kind: "msi-actions.firewall",
  version: 1,
  needsWindows: true,
  read({ native }) {
    try {
      return withCom(native, (create) =>
        faultIn(create(fw.CLSID_NetFwPolicy2, fw.IID_INetFwPolicy2)),
      );
    } catch (error) {
      if (!(error instanceof ComError)) throw error;
      // Any other refusal shows when the rule is read.
      return isStopped(error) ? "stopped" : undefined;
    }
  },
  write: () => undefined,
});

function withRules<Result>(
  { native }: Session,
  verb: string,
  name: string,
  work: (rules: ComObject, create: CreateObject) => Result,
): Result {
  try {
    return withCom(native, (create) => {
      const policy = create(fw.CLSID_NetFwPolicy2, fw.IID_INetFwPolicy2);
      return work(policy.object(fw.INetFwPolicy2.get_Rules), create);
    });
  } catch (error) {
    if (!(error instanceof ComError)) throw error;
    const code = error.hresult === fw.E_ACCESSDENIED ? "EACCES" : "EIO";
    const detail = isStopped(error) ? "the firewall's service does not run" : error.message;
    throw new MachineError(code, `${verb} the firewall rule`, name, detail);
  }
}

/** Windows lets rules share a name. `Item` gives only one of them, and may mind letter case. */
function rulesNamed(rules: ComObject, name: string): ComObject[] {
  try {
    return rules
      .items(fw.INetFwRules.get__NewEnum, fw.IID_INetFwRule)
      .filter((rule) => rule.text(fw.INetFwRule3.get_Name).toUpperCase() === name.toUpperCase());
  } catch (error) {
    // Wine keeps no rules, and cannot list them.
    if (isOneOf(error, fw.E_NOTIMPL)) return [];
    throw error;
  }
}

export const firewallRules = defineResource<Rule[]>({
  kind: "msi-actions.firewall-rule",
  version: 1,
  needsWindows: true,
  ignoreCase: true,
  read(session, name) {
    const found = withRules(session, "read", name, (rules) =>
      rulesNamed(rules, name).map(readRule),
    );
    // The order of the list is not kept, and must not look like someone's change.
    found.sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
    return found.length > 0 ? found : undefined;
  },
  write: (session, name, states = []) =>
    withRules(session, states.length > 0 ? "add" : "remove", name, (rules, create) => {
      // Each is checked as it is filled, which is before any goes.
      const made = states.map((state) => {
        const rule = create(fw.CLSID_NetFwRule, fw.IID_INetFwRule);
        fillRule(rule, state);
        return rule;
      });
      const old = rulesNamed(rules, name).map((rule) => rule.text(fw.INetFwRule3.get_Name));
      for (const spelling of old) rules.call(fw.INetFwRules.Remove, spelling);
      for (const rule of made) rules.call(fw.INetFwRules.Add, rule);
    }),
});
