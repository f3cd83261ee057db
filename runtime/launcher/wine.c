/* What the DLLs do differently under Wine. On Windows none of it has any effect. */
#include "msi-log.h"

#define BATCH_ROW L"tsca.b"

static bool is_wine(void) { return GetProcAddress(GetModuleHandleW(L"ntdll.dll"), "wine_get_version"); }

/* On "not executed" from a deferred action, Wine drops the rest of the install and reports success. */
UINT spare_wine_not_executed(UINT result) {
  return is_wine() && result == ERROR_FUNCTION_NOT_CALLED ? ERROR_SUCCESS : result;
}

static void queue_rollback_rows(MSIHANDLE install, MSIHANDLE view) {
  for (MSIHANDLE row; MsiViewFetch(view, &row) == ERROR_SUCCESS;) {
    wchar_t action[80] = L"", condition[256] = L"";
    MsiRecordGetStringW(row, 1, action, &(DWORD){ARRAYSIZE(action)});
    MsiRecordGetStringW(row, 2, condition, &(DWORD){ARRAYSIZE(condition)});
    MsiCloseHandle(row);
    const wchar_t *job = wcsncmp(action, BATCH_ROW, wcslen(BATCH_ROW)) == 0 ? wcsrchr(action, L'.') : L"";
    if ((wcscmp(job, L".rollback") == 0 || wcscmp(job, L".rollbackRelay") == 0) &&
        MsiEvaluateConditionW(install, condition) == MSICONDITION_TRUE)
      MsiDoActionW(install, action);
  }
}

/* Wine rolls back its standard actions before any custom one. That deletes a Type 18 exe too soon,
 * and in an uninstall it fails and ends the rollback. So CA_FAIL queues our rollback rows again, last. */
void roll_back_before_wine(MSIHANDLE install) {
  if (!is_wine()) return;
  MSIHANDLE database = MsiGetActiveDatabase(install), view = 0;
  const wchar_t *query = L"SELECT `Action`, `Condition` FROM `InstallExecuteSequence` ORDER BY `Sequence`";
  if (MsiDatabaseOpenViewW(database, query, &view) == ERROR_SUCCESS && MsiViewExecute(view, 0) == ERROR_SUCCESS)
    queue_rollback_rows(install, view);
  MsiCloseHandle(view);
  MsiCloseHandle(database);
}
