/* A driver-like automation object, Example.Scanner, with one property: Resolution. */
#define COBJMACROS
#define CONST_VTABLE
#include <windows.h>
#include <olectl.h>

#define CLASS_ID L"{7C0B5E52-3A19-4D6B-9F41-52E8A6C3D701}"
#define CLASS_KEY L"CLSID\\" CLASS_ID
#define UNUSED __attribute__((unused))

enum { RESOLUTION_ID = 1, DOTS_PER_INCH = 600 };

static HMODULE module;

/* The object and its factory are static, so neither counts references. */
static ULONG WINAPI object_count(UNUSED IDispatch *self) { return 1; }
static ULONG WINAPI factory_count(UNUSED IClassFactory *self) { return 1; }

static HRESULT offer(void *self, REFIID own, REFIID wanted, void **out) {
  *out = IsEqualIID(wanted, &IID_IUnknown) || IsEqualIID(wanted, own) ? self : NULL;
  return *out ? S_OK : E_NOINTERFACE;
}

static HRESULT WINAPI object_query(IDispatch *self, REFIID iid, void **out) {
  return offer(self, &IID_IDispatch, iid, out);
}

static HRESULT WINAPI count_types(UNUSED IDispatch *self, UINT *count) {
  *count = 0;
  return S_OK;
}

static HRESULT WINAPI get_type(UNUSED IDispatch *self, UNUSED UINT index, UNUSED LCID locale,
                               UNUSED ITypeInfo **out) {
  return DISP_E_BADINDEX;
}

static HRESULT WINAPI find_names(UNUSED IDispatch *self, UNUSED REFIID iid, LPOLESTR *names,
                                 UINT count, UNUSED LCID locale, DISPID *ids) {
  if (count != 1 || lstrcmpiW(names[0], L"Resolution")) return DISP_E_UNKNOWNNAME;
  *ids = RESOLUTION_ID;
  return S_OK;
}

static HRESULT WINAPI invoke(UNUSED IDispatch *self, DISPID id, UNUSED REFIID iid,
                             UNUSED LCID locale, UNUSED WORD flags, UNUSED DISPPARAMS *arguments,
                             VARIANT *result, UNUSED EXCEPINFO *error, UNUSED UINT *faulty) {
  if (id != RESOLUTION_ID || !result) return DISP_E_MEMBERNOTFOUND;
  V_VT(result) = VT_I4;
  V_I4(result) = DOTS_PER_INCH;
  return S_OK;
}

static const IDispatchVtbl object_methods = {object_query, object_count, object_count, count_types,
                                             get_type,     find_names,   invoke};
static IDispatch object = {&object_methods};

static HRESULT WINAPI factory_query(IClassFactory *self, REFIID iid, void **out) {
  return offer(self, &IID_IClassFactory, iid, out);
}

static HRESULT WINAPI create(UNUSED IClassFactory *self, IUnknown *outer, REFIID iid, void **out) {
  *out = NULL;
  return outer ? CLASS_E_NOAGGREGATION : object_query(&object, iid, out);
}

static HRESULT WINAPI lock(UNUSED IClassFactory *self, UNUSED BOOL locked) { return S_OK; }

static const IClassFactoryVtbl factory_methods = {factory_query, factory_count, factory_count,
                                                  create, lock};
static IClassFactory factory = {&factory_methods};

/* Serves any class that is registered to this file. */
HRESULT WINAPI DllGetClassObject(UNUSED REFCLSID clsid, REFIID iid, void **out) {
  return factory_query(&factory, iid, out);
}

static BOOL put(HKEY root, const WCHAR *key, const WCHAR *name, const WCHAR *text) {
  DWORD size = (lstrlenW(text) + 1) * sizeof(WCHAR);
  return RegSetKeyValueW(root, key, name, REG_SZ, text, size) == ERROR_SUCCESS;
}

/* Like many drivers, it also enters itself in a list that its host program reads. */
HRESULT WINAPI DllRegisterServer(void) {
  WCHAR path[MAX_PATH];
  DWORD length = GetModuleFileNameW(module, path, MAX_PATH);
  BOOL done = length > 0 && length < MAX_PATH &&
              put(HKEY_CLASSES_ROOT, CLASS_KEY L"\\InprocServer32", NULL, path) &&
              put(HKEY_CLASSES_ROOT, CLASS_KEY L"\\InprocServer32", L"ThreadingModel", L"Both") &&
              put(HKEY_CLASSES_ROOT, L"Example.Scanner\\CLSID", NULL, CLASS_ID) &&
              put(HKEY_LOCAL_MACHINE, L"Software\\Example\\Drivers", L"Scanner", CLASS_ID);
  return done ? S_OK : SELFREG_E_CLASS;
}

BOOL WINAPI DllMain(HINSTANCE instance, UNUSED DWORD reason, UNUSED void *reserved) {
  module = instance;
  return TRUE;
}
