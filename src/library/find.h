#include <stdbool.h>

enum { LONGEST_PATH = 4096 };
typedef char Path[LONGEST_PATH];

/* The folder that holds the package twt_bnb, of which this library is a file. */
bool find_packages(Path packages);
/* The Python program to stand in for: that of TWT_BNB_PYTHON, or of the packages' environment, or of PATH. */
bool find_program(const Path packages, Path program);
/* Python's own library, if the process has it already; or else NULL. */
void *loaded_python(void);
/* That of a program, which may be "". */
void *load_python(const Path program);
void *symbol_of(void *library, const char *name);
