#!/bin/sh
# Usage: embed.sh TABLE FILE...
# Prints C source for a table of LwfrAsset that holds those files. The assembler reads them, which
# is far quicker than compiling their bytes.
set -eu
table=$1
shift
echo '#include "api/asset.h"'
index=0
for file; do
    name=${table}_$index
    printf '%s\n' "extern const char ${name}[];" \
        "__asm__(\".pushsection .rodata\\n.globl $name\\n$name: .incbin \\\"$file\\\"\\n.byte 0\\n.popsection\");"
    index=$((index + 1))
done
echo "const LwfrAsset ${table}[] = {"
index=0
for file; do
    echo "{\"${file##*/}\", ${table}_$index, $(wc -c <"$file")},"
    index=$((index + 1))
done
echo '{0}};'
