/* The daemon's copy of the tokens and sessions, so that checking one never waits for the disk. A
 * thread of its own keeps the copy current: work in the pool must not delay a revocation. */
#ifndef LWFR_SERVER_DAEMON_TOKENS_KEYRING_H
#define LWFR_SERVER_DAEMON_TOKENS_KEYRING_H

#include "server/daemon/tokens/table.h"

typedef struct Keyring Keyring;

/* The database in that data folder must be up to date. NULL on failure. */
Keyring *keyring_open(const char *folder, LwfrError *error);
void keyring_close(Keyring *keyring);

/* These three are quick, and for any thread. Once guarded, a keyring stays so. */
bool keyring_is_guarded(Keyring *keyring);
bool keyring_is_empty(Keyring *keyring);
bool keyring_find(Keyring *keyring, CredentialKind kind, const char *secret, Credential *found);

/* Catches up with the database now. It waits for the disk. */
LwfrStatus keyring_refresh(Keyring *keyring, LwfrError *error);

/* For another process: waits until no daemon on that folder goes by an earlier revision. False if
 * one still does after some seconds. */
bool keyring_await(const char *folder, int64_t revision);

#endif
