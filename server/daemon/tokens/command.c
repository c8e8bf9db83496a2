#include "server/daemon/tokens/command.h"

#include "server/daemon/base/log.h"

int token_command(int count, char **words) {
    (void)count;
    log_line("%s is not built yet", words[0]);
    return 2;
}
