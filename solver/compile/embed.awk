# Prints the C source behind embedded.h, for the files that it is given.
# `flags` is the initializer of the flags, narrowest set first.
BEGIN {
    print "#include \"solver/compile/embedded.h\""
    print "const char *const lwfr_embedded_simd_flags[LWFR_SIMD_COUNT] = {" flags "};"
    print "const LwfrHeader lwfr_embedded_headers[] = {"
}
FNR == 1 {
    print (NR > 1 ? "}, " : "") "{\"" FILENAME "\","
}
{
    gsub(/[\\"?]/, "\\\\&")
    print "\"" $0 "\\n\""
}
END {
    print "}, {0}};"
}
