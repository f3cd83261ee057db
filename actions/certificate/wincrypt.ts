/** From wincrypt.h and ncrypt.h. */

export const CERTIFICATE_CALLS = {
  library: "crypt32.dll",
  functions: {
    CertAddEncodedCertificateToStore:
      "int(uintptr_t, uint32_t, void *, uint32_t, uint32_t, _Out_ uintptr_t *)",
    CertCloseStore: "int(uintptr_t, uint32_t)",
    CertDeleteCertificateFromStore: "int(uintptr_t)",
    CertEnumCertificatesInStore: "uintptr_t(uintptr_t, uintptr_t)",
    CertFindCertificateInStore:
      "uintptr_t(uintptr_t, uint32_t, uint32_t, uint32_t, uintptr_t, uintptr_t)",
    CertFreeCertificateContext: "int(uintptr_t)",
    CertGetCertificateContextProperty: "int(uintptr_t, uint32_t, uintptr_t, _Inout_ uint32_t *)",
    CertOpenStore: "uintptr_t(uintptr_t, uint32_t, uintptr_t, uint32_t, str16)",
    CertSetCertificateContextProperty: "int(uintptr_t, uint32_t, uint32_t, uintptr_t)",
    PFXImportCertStore: "uintptr_t(uintptr_t, str16, uint32_t)",
  },
} as const;
export const PROVIDER_CALLS = {
  library: "advapi32.dll",
  functions: {
    CryptAcquireContextW: "int(_Out_ uintptr_t *, str16, str16, uint32_t, uint32_t)",
    CryptGetProvParam: "int(uintptr_t, uint32_t, void *, _Inout_ uint32_t *, uint32_t)",
    CryptReleaseContext: "int(uintptr_t, uint32_t)",
  },
} as const;
export const NCRYPT_CALLS = {
  library: "ncrypt.dll",
  functions: {
    NCryptFreeObject: "int32_t(uintptr_t)",
    NCryptGetProperty: "int32_t(uintptr_t, str16, void *, uint32_t, _Out_ uint32_t *, uint32_t)",
    NCryptOpenKey: "int32_t(uintptr_t, _Out_ uintptr_t *, str16, uint32_t, uint32_t)",
    NCryptOpenStorageProvider: "int32_t(_Out_ uintptr_t *, str16, uint32_t)",
  },
} as const;

export const CRYPT_DATA_BLOB = { cbData: "uint32", pbData: "pointer" } as const;
export const CERT_CONTEXT = {
  dwCertEncodingType: "uint32",
  pbCertEncoded: "pointer",
  cbCertEncoded: "uint32",
  pCertInfo: "pointer",
  hCertStore: "pointer",
} as const;
export const CRYPT_KEY_PROV_INFO = {
  pwszContainerName: "pointer",
  pwszProvName: "pointer",
  dwProvType: "uint32",
  dwFlags: "uint32",
  cProvParam: "uint32",
  rgProvParam: "pointer",
  dwKeySpec: "uint32",
} as const;

export const X509_ASN_ENCODING = 0x1;
export const CERT_STORE_PROV_SYSTEM_REGISTRY_W = 13;
export const CERT_SYSTEM_STORE_LOCAL_MACHINE = 0x2_0000;
export const CERT_STORE_ADD_NEW = 1;
export const CERT_FIND_SHA1_HASH = 0x1_0000;
export const CERT_KEY_PROV_INFO_PROP_ID = 2;
export const CERT_KEY_CONTEXT_PROP_ID = 5;
export const CRYPT_EXPORTABLE = 0x1;
export const CRYPT_MACHINE_KEYSET = 0x20;
export const CRYPT_SILENT = 0x40;
export const PKCS12_NO_PERSIST_KEY = 0x8000;
export const PP_UNIQUE_CONTAINER = 36;
export const NCRYPT_MACHINE_KEY_FLAG = 0x20;
export const NCRYPT_SILENT_FLAG = 0x40;
export const NCRYPT_UNIQUE_NAME_PROPERTY = "Unique Name";
export const AT_SIGNATURE = 2;
export const ERROR_INVALID_PASSWORD = 86;
