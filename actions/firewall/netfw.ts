/** From netfw.h. An interface's methods are given by their places in its vtable. */

export const CLSID_NetFwPolicy2 = "e2b3c97f-6ae1-41ac-817a-f6f92166d7dd";
export const CLSID_NetFwRule = "2c5bc43e-3369-4c33-ab0c-be9469677af4";
export const IID_INetFwPolicy2 = "98325047-c671-4174-8d81-defcd3f03186";
export const IID_INetFwRule = "af230d27-baba-4e42-aced-f524f22cfce2";
export const IID_INetFwRule3 = "b21563ff-d696-4222-ab46-4e89b73ab34a";

export const INetFwPolicy2 = {
  get_CurrentProfileTypes: 7,
  get_FirewallEnabled: 8,
  get_Rules: 18,
  get_LocalPolicyModifyState: 28,
} as const;
export const INetFwRules = { Add: 8, Remove: 9, get__NewEnum: 11 } as const;
/** Each `put_` follows its `get_`. INetFwRule has those up to `get_Action`. */
export const INetFwRule3 = {
  get_Name: 7,
  get_Description: 9,
  get_ApplicationName: 11,
  get_ServiceName: 13,
  get_Protocol: 15,
  get_LocalPorts: 17,
  get_RemotePorts: 19,
  get_LocalAddresses: 21,
  get_RemoteAddresses: 23,
  get_IcmpTypesAndCodes: 25,
  get_Direction: 27,
  get_Interfaces: 29,
  get_InterfaceTypes: 31,
  get_Enabled: 33,
  get_Grouping: 35,
  get_Profiles: 37,
  get_EdgeTraversal: 39,
  get_Action: 41,
  get_EdgeTraversalOptions: 43,
  get_LocalAppPackageId: 45,
  get_LocalUserOwner: 47,
  get_LocalUserAuthorizedList: 49,
  get_RemoteUserAuthorizedList: 51,
  get_RemoteMachineAuthorizedList: 53,
  get_SecureFlags: 55,
} as const;

export const NET_FW_IP_PROTOCOL_TCP = 6;
export const NET_FW_IP_PROTOCOL_UDP = 17;
export const NET_FW_IP_PROTOCOL_ANY = 256;
export const NET_FW_RULE_DIR_IN = 1;
export const NET_FW_RULE_DIR_OUT = 2;
export const NET_FW_ACTION_BLOCK = 0;
export const NET_FW_ACTION_ALLOW = 1;
export const NET_FW_PROFILE2_DOMAIN = 1;
export const NET_FW_PROFILE2_PRIVATE = 2;
export const NET_FW_PROFILE2_PUBLIC = 4;
export const NET_FW_PROFILE2_ALL = 0x7fff_ffff;
export const NET_FW_EDGE_TRAVERSAL_TYPE_ALLOW = 1;
export const NET_FW_MODIFY_STATE_GP_OVERRIDE = 1;
export const NET_FW_MODIFY_STATE_INBOUND_BLOCKED = 2;
export const VARIANT_TRUE = -1;
export const E_NOTIMPL = 0x8000_4001;
export const E_ACCESSDENIED = 0x8007_0005;
export const REGDB_E_CLASSNOTREG = 0x8004_0154;
export const ERROR_SERVICE_DISABLED = 1058;
export const ERROR_SERVICE_DOES_NOT_EXIST = 1060;
export const ERROR_SERVICE_NOT_ACTIVE = 1062;
export const RPC_S_SERVER_UNAVAILABLE = 1722;
export const EPT_S_NOT_REGISTERED = 1753;
