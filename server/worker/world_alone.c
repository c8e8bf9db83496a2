#include "server/worker/world.h"

void world_join(void) {
}

void world_leave(void) {
}
