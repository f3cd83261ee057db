/* The calls on the session's database. */
#include "calls.h"

enum { TYPE_EMPTY = 0, TYPE_TEXT = 30, TYPE_TIME = 64 }; /* VT_EMPTY, VT_LPSTR and VT_FILETIME */

typedef UINT (*Work)(const Call *call, MSIHANDLE handle);

/* The next database function would clear the last error, so it is taken at once. */
static UINT explained(const Call *call, UINT error) {
  if (!error) return error;
  MSIHANDLE record = MsiGetLastErrorRecord();
  reply_clear(call->out);
  if (record) reply_read(call->out, read_formatted, 0, &record);
  MsiCloseHandle(record);
  return error;
}

static UINT with_database(const Call *call, Work work) {
  MSIHANDLE database = MsiGetActiveDatabase(call->install);
  UINT error = database ? work(call, database) : ERROR_INVALID_HANDLE;
  MsiCloseHandle(database);
  return error;
}

static UINT with_view(const Call *call, Work work) {
  MSIHANDLE database = MsiGetActiveDatabase(call->install), view = 0;
  if (!database) return ERROR_INVALID_HANDLE;
  UINT error = MsiDatabaseOpenViewW(database, call->in[0].data, &view);
  error = explained(call, error ? error : work(call, view));
  if (view) MsiViewClose(view);
  MsiCloseHandle(view);
  MsiCloseHandle(database);
  return error;
}

static UINT execute(const Call *call, MSIHANDLE view) {
  MSIHANDLE parameters = 0;
  UINT error = call->count > 1 ? record_of(call, 1, 1, &parameters) : ERROR_SUCCESS;
  if (!error) error = MsiViewExecute(view, parameters);
  MsiCloseHandle(parameters);
  return error;
}

static UINT give_strings(const Call *call, MSIHANDLE record, UINT count) {
  UINT error = ERROR_SUCCESS;
  for (UINT i = 1; !error && i <= count; i++) error = reply_string_field(call->out, record, i);
  return error;
}

static UINT give_row(const Call *call, MSIHANDLE row, MSIHANDLE types, UINT count) {
  UINT error = ERROR_SUCCESS;
  for (UINT i = 1; !error && i <= count; i++) {
    wchar_t type[16] = L"";
    MsiRecordGetStringW(types, i, type, &(DWORD){ARRAYSIZE(type)});
    if (MsiRecordIsNull(row, i)) reply_null(call->out);
    else if (wcsspn(type, L"iIjJ")) reply_integer(call->out, MsiRecordGetInteger(row, i));
    else if (wcsspn(type, L"vVoO")) error = reply_stream_field(call->out, row, i);
    else error = reply_string_field(call->out, row, i);
  }
  return error;
}

/* The number of columns, their names, their types, and then each row. */
static UINT select_rows(const Call *call, MSIHANDLE view) {
  MSIHANDLE names = 0, types = 0;
  UINT error = execute(call, view);
  if (!error) error = MsiViewGetColumnInfo(view, MSICOLINFO_NAMES, &names);
  if (!error) error = MsiViewGetColumnInfo(view, MSICOLINFO_TYPES, &types);
  UINT count = error ? 0 : MsiRecordGetFieldCount(names);
  reply_integer(call->out, (int32_t)count);
  if (!error) error = give_strings(call, names, count);
  if (!error) error = give_strings(call, types, count);
  while (!error && !call->out->overflowed) {
    MSIHANDLE row = 0;
    error = MsiViewFetch(view, &row);
    if (!error) error = give_row(call, row, types, count);
    MsiCloseHandle(row);
  }
  MsiCloseHandle(names);
  MsiCloseHandle(types);
  return error == ERROR_NO_MORE_ITEMS ? ERROR_SUCCESS : error;
}

static UINT insert(const Call *call, MSIHANDLE view) {
  MSIHANDLE row;
  UINT error = record_of(call, 1, 1, &row);
  if (!error) error = MsiViewExecute(view, 0);
  if (!error) error = MsiViewModify(view, MSIMODIFY_INSERT_TEMPORARY, row);
  MsiCloseHandle(row);
  return error;
}

static UINT primary_keys(const Call *call, MSIHANDLE database) {
  MSIHANDLE keys = 0;
  UINT error = MsiDatabaseGetPrimaryKeysW(database, call->in[0].data, &keys);
  if (!error) error = give_strings(call, keys, MsiRecordGetFieldCount(keys));
  MsiCloseHandle(keys);
  return explained(call, error);
}

static UINT read_summary(MSIHANDLE summary, const void *id, wchar_t *buffer, DWORD *size) {
  return MsiSummaryInfoGetPropertyW(summary, *(const UINT *)id, &(UINT){0}, &(INT){0}, &(FILETIME){0},
                                    buffer, size);
}

/* A time is two integers, the low half first. */
static UINT summary(const Call *call, MSIHANDLE database) {
  MSIHANDLE handle = 0;
  UINT id = (UINT)call->in[0].number, type = TYPE_EMPTY;
  INT number = 0;
  FILETIME time = {0};
  UINT error = MsiGetSummaryInformationW(database, NULL, 0, &handle);
  if (!error) error = MsiSummaryInfoGetPropertyW(handle, id, &type, &number, &time, (wchar_t[]){0}, &(DWORD){0});
  if (type == TYPE_TEXT) {
    error = reply_read(call->out, read_summary, handle, &id);
  } else if (type == TYPE_TIME) {
    reply_integer(call->out, (int32_t)time.dwLowDateTime);
    reply_integer(call->out, (int32_t)time.dwHighDateTime);
  } else if (type != TYPE_EMPTY) {
    reply_integer(call->out, number);
  }
  MsiCloseHandle(handle);
  return explained(call, error);
}

UINT call_select(const Call *call) { return with_view(call, select_rows); }
UINT call_execute(const Call *call) { return with_view(call, execute); }
UINT call_insert_temporary(const Call *call) { return with_view(call, insert); }
UINT call_primary_keys(const Call *call) { return with_database(call, primary_keys); }
UINT call_summary(const Call *call) { return with_database(call, summary); }
