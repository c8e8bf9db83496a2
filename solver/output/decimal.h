/* Doubles as text that reads back exactly. */
#ifndef LWFR_SOLVER_OUTPUT_DECIMAL_H
#define LWFR_SOLVER_OUTPUT_DECIMAL_H

enum { LWFR_DECIMAL_SIZE = 32 };

/* Writes what printf's "%.17g" would to text[LWFR_DECIMAL_SIZE], with no NUL, and returns its end.
 * With printf itself, a row of the history costs as much as a step on a small mesh. */
char *lwfr_decimal_format(double value, char *text);

#endif
