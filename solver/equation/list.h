/* The built-in equations. Each has a file of its name here, as physics.h describes. The includer
 * defines LISTED, and solver.mk reads the names too. */
LISTED(ten_moment)
LISTED(euler)
