#!/bin/sh
# Usage: embed.sh TABLE FILE...
# Prints C source for a table of LwfrAsset that holds those files.
set -eu
table=$1
shift
echo '#include "api/asset.h"'
index=0
for file; do
    echo "static const unsigned char data${index}[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    index=$((index + 1))
done
echo "const LwfrAsset ${table}[] = {"
index=0
for file; do
    echo "{\"${file##*/}\", (const char *)data$index, sizeof data$index - 1},"
    index=$((index + 1))
done
echo '{0}};'
