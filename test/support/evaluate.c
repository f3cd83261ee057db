/*
 * evaluate PACKAGE QUESTIONS ANSWERS: asks msi.dll about a costed package.
 * Both files are UTF-16. An answer follows its length, and U+0001 follows a question, whose
 * first letter is its kind:
 * P sets NAME=value, R sets the record's next field, C is a condition and F a Formatted string.
 */
#include <windows.h>
#include <msi.h>
#include <msiquery.h>
#include <stdio.h>

#define END L'\1'
#define FIELD_LIMIT 9

static WCHAR questions[1 << 22], answer[1 << 16];

int wmain(int count, WCHAR **args) {
  MSIHANDLE package, record = MsiCreateRecord(FIELD_LIMIT);
  UINT fields = 0;
  if (count != 4) return 1;
  FILE *in = _wfopen(args[2], L"rb"), *out = _wfopen(args[3], L"wb");
  if (!in || !out || !fread(questions, sizeof(WCHAR), ARRAYSIZE(questions) - 1, in)) return 2;
  MsiSetInternalUI(INSTALLUILEVEL_NONE, NULL);
  if (MsiOpenPackageW(args[1], &package) || MsiDoActionW(package, L"CostInitialize") ||
      MsiDoActionW(package, L"FileCost") || MsiDoActionW(package, L"CostFinalize"))
    return 3;

  for (WCHAR *at = questions, *end; (end = wcschr(at, END)); at = end + 1) {
    WCHAR *text = at + 1;
    DWORD length = 0;
    *end = 0;
    if (*at == L'P') {
      WCHAR *value = wcschr(text, L'=');
      *value++ = 0;
      if (MsiSetPropertyW(package, text, value)) return 4;
    } else if (*at == L'R') {
      if (MsiRecordSetStringW(record, ++fields, text)) return 5;
    } else if (*at == L'C') {
      answer[length++] = (WCHAR)(L'0' + MsiEvaluateConditionW(package, text));
    } else {
      length = ARRAYSIZE(answer) - 1;
      MsiRecordSetStringW(record, 0, text);
      if (MsiFormatRecordW(package, record, answer, &length)) return 6;
    }
    fwrite(&length, sizeof(WORD), 1, out);
    fwrite(answer, sizeof(WCHAR), length, out);
  }
  return fclose(out);
}
