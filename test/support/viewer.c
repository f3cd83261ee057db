/* Stands in for a viewer or a browser. Once C:\viewer\go exists, it writes down its argument and a
 * variable of the user's, so a file there shows that it outlived setup. */
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

int main(int count, char **args) {
  for (int tries = 0; GetFileAttributesA("C:\\viewer\\go") == INVALID_FILE_ATTRIBUTES; tries++) {
    if (tries == 600) return 1;
    Sleep(100);
  }
  FILE *file = count == 3 ? fopen(args[1], "wb") : NULL;
  if (!file) return 1;
  const char *value = getenv("ACME_THEME");
  fprintf(file, "%s|%s", args[2], value ? value : "");
  return fclose(file);
}
