#include "launcher.h"

#include <stdarg.h>
#include <stdio.h>

void say(Log *log, const wchar_t *pattern, ...) {
  wchar_t text[2 * PATH_SIZE] = L"msi-actions: ";
  size_t prefix = wcslen(text);
  va_list values;
  va_start(values, pattern);
  _vsnwprintf(text + prefix, ARRAYSIZE(text) - prefix - 1, pattern, values);
  va_end(values);
  log->line(log, text, wcslen(text));
}

bool fail(Log *log, const wchar_t *verb, const wchar_t *subject) {
  DWORD error = GetLastError();
  wchar_t reason[512] = L"";
  DWORD flags =
      FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK;
  FormatMessageW(flags, NULL, error, 0, reason, ARRAYSIZE(reason), NULL);
  say(log, L"error: cannot %ls %ls: %ls(Windows error %lu)", verb, subject, reason, error);
  return false;
}
