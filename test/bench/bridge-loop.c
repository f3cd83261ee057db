/* The loops of bridge.bench.ts, as a plain C action would write them. */
#include <windows.h>

#include <msiquery.h>

static void say(MSIHANDLE install, const wchar_t *text) {
  MSIHANDLE record = MsiCreateRecord(1);
  MsiRecordSetStringW(record, 0, L"[1]");
  MsiRecordSetStringW(record, 1, text);
  MsiProcessMessage(install, INSTALLMESSAGE_INFO, record);
  MsiCloseHandle(record);
}

__declspec(dllexport) UINT __stdcall Loop(MSIHANDLE install) {
  wchar_t text[256];
  DWORD start = GetTickCount();
  for (int i = 0; i < ROUNDS; i++) MsiGetPropertyW(install, L"ProductName", text, &(DWORD){ARRAYSIZE(text)});
  DWORD middle = GetTickCount();
  for (int i = 0; i < ROUNDS; i++) say(install, L"Loop: a line");
  wsprintfW(text, L"C took %lu %lu", middle - start, GetTickCount() - middle);
  say(install, text);
  return ERROR_SUCCESS;
}
