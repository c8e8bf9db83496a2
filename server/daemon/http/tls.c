#include "server/daemon/http/tls.h"

#include <errno.h>
#include <gnutls/gnutls.h>
#include <gnutls/x509.h>
#include <microhttpd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "server/daemon/base/log.h"
#include "server/daemon/base/memory.h"
#include "solver/try.h"

enum { MOST_BYTES = 1 << 20 };

static LwfrStatus read_pem(Text *text, const char *flag, const char *path, LwfrError *error) {
    FILE *file = fopen(path, "re");
    int failure = errno;
    if (file != NULL) {
        text->data = memory_allocate(MOST_BYTES + 1);
        text->size = fread(text->data, 1, MOST_BYTES, file);
        failure = ferror(file) ? errno : 0;
        fclose(file);
    }
    if (failure != 0) {
        return lwfr_fail(error, LWFR_INVALID_INPUT, "%s: cannot read %s: %s", flag, path,
                         strerror(failure));
    }
    return LWFR_OK;
}

/* Only as far as libmicrohttpd will read it. */
static gnutls_datum_t datum_of(const Text *text) {
    return (gnutls_datum_t){(unsigned char *)text->data, (unsigned)strlen(text->data)};
}

static LwfrStatus check_cert(gnutls_datum_t pem, const char *path, LwfrError *error) {
    gnutls_x509_crt_t cert = NULL;
    gnutls_x509_crt_init(&cert);
    int code = gnutls_x509_crt_import(memory_require(cert), &pem, GNUTLS_X509_FMT_PEM);
    if (code >= 0 && gnutls_x509_crt_get_expiration_time(cert) < time(NULL)) {
        log_line("--tls-cert: %s has expired, so clients will refuse it", path);
    }
    gnutls_x509_crt_deinit(cert);
    if (code < 0) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "--tls-cert: %s holds no certificate in PEM format", path);
    }
    return LWFR_OK;
}

static int try_pair(gnutls_datum_t cert, gnutls_datum_t key) {
    gnutls_certificate_credentials_t pair = NULL;
    gnutls_certificate_allocate_credentials(&pair);
    int code =
        gnutls_certificate_set_x509_key_mem(memory_require(pair), &cert, &key, GNUTLS_X509_FMT_PEM);
    gnutls_certificate_free_credentials(pair);
    return code;
}

LwfrStatus tls_read(TlsFiles *files, const char *cert_path, const char *key_path,
                    LwfrError *error) {
    if (MHD_is_feature_supported(MHD_FEATURE_TLS) != MHD_YES) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "--tls-cert: this system's libmicrohttpd was built without TLS");
    }
    LWFR_TRY(read_pem(&files->cert, "--tls-cert", cert_path, error));
    LWFR_TRY(read_pem(&files->key, "--tls-key", key_path, error));
    LWFR_TRY(check_cert(datum_of(&files->cert), cert_path, error));
    int code = try_pair(datum_of(&files->cert), datum_of(&files->key));
    if (code == GNUTLS_E_CERTIFICATE_KEY_MISMATCH) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "--tls-key: %s is not the key of the first certificate in %s", key_path,
                         cert_path);
    }
    if (code < 0 && strstr(files->key.data, "ENCRYPTED") != NULL) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "--tls-key: %s needs a passphrase; `openssl pkey` writes a copy without",
                         key_path);
    }
    if (code < 0 && strstr(files->key.data, "PRIVATE KEY-----") == NULL) {
        return lwfr_fail(error, LWFR_INVALID_INPUT,
                         "--tls-key: %s holds no private key in PEM format", key_path);
    }
    if (code < 0) {
        return lwfr_fail(error, LWFR_INVALID_INPUT, "cannot use %s and %s for TLS: %s", cert_path,
                         key_path, gnutls_strerror(code));
    }
    return LWFR_OK;
}

void tls_clear(TlsFiles *files) {
    if (files->key.data != NULL) {
        explicit_bzero(files->key.data, files->key.size);
    }
    free(files->cert.data);
    free(files->key.data);
}
