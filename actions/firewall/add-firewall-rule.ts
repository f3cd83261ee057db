import { InputError, type Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";
import { requireElevation } from "../win32/errors.js";
import { ruleOf, type FirewallRuleOptions } from "./options.js";
import { firewallFault, firewallRules } from "./policy.js";

/**
 * Adds a rule to Windows Firewall. Rollback and uninstall remove it, and put back one that it
 * replaced. If the firewall's service does not run, it warns and gives false.
 *
 * @example
 * await addFirewallRule(session, { name: "Acme Agent", program: session.data.exe, port: 9100 });
 */
export async function addFirewallRule(
  session: Session,
  options: FirewallRuleOptions,
): Promise<boolean> {
  checkSession("addFirewallRule", session);
  const rule = ruleOf(session, options);
  const { name } = rule;
  const place = `The firewall rule "${name}"`;
  requireElevation(session, "add the firewall rule", name);
  const fault = await firewallFault.get(session, "state");
  if (fault === "stopped") {
    session.warn(`${place} is not added: Windows Firewall's service does not run.`);
    return false;
  }
  await session.operation({ name: firewallRules.kind, subject: name }, async () => {
    if ((await firewallRules.get(session, name))?.some(({ bound }) => bound)) {
      throw new InputError(
        `${place} exists, and is bound to a network adapter or a Store app, so it could not be put back. ` +
          "Choose another name.",
      );
    }
    await firewallRules.set(session, name, [rule]);
  });
  if (fault === "off") session.warn(`${place} has no effect until Windows Firewall is turned on.`);
  if (fault === "overridden")
    session.warn(`${place} has no effect: Group Policy ignores this computer's own rules.`);
  if (fault === "shielded" && rule.direction === "in" && rule.action === "allow")
    session.warn(`${place} has no effect while Windows Firewall blocks all incoming connections.`);
  return true;
}
