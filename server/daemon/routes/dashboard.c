/* The dashboard's page and its files, which web/web.mk compiles in. */
#include "server/daemon/routes/dashboard.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/asset.h"
#include "server/daemon/base/memory.h"
#include "server/daemon/routes/routes.h"
#include "server/daemon/tokens/secret.h"

#define PAGE "index.html"
#define NONCE_MARK "{nonce}"

/* The nonce admits the style element that CodeMirror makes, and no script. */
#define POLICY                                                                                     \
    "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-%s'; img-src 'self' data:; "   \
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

extern const LwfrAsset lwfr_dashboard[];

bool dashboard_is_built(void) {
    return lwfr_asset_find(lwfr_dashboard, PAGE) != NULL;
}

void dashboard_reply_page(Request *request) {
    char nonce[SECRET_SIZE];
    if (!secret_make(nonce)) {
        reply_problem(request, MHD_HTTP_INTERNAL_SERVER_ERROR, "There are no random bytes: %s.",
                      strerror(errno));
        return;
    }
    const char *page = lwfr_asset_find(lwfr_dashboard, PAGE)->data;
    const char *mark = strstr(page, NONCE_MARK);
    char *html =
        memory_format("%.*s%s%s", (int)(mark - page), page, nonce, mark + strlen(NONCE_MARK));
    reply_with(request, MHD_HTTP_OK, "text/html; charset=utf-8",
               MHD_create_response_from_buffer(strlen(html), html, MHD_RESPMEM_MUST_FREE));
    char *policy = memory_format(POLICY, nonce);
    reply_header(request, "Content-Security-Policy", policy);
    free(policy);
}

/* NULL for the page, which must not be served without its policy. */
static const char *media_type_of(const char *name) {
    static const char *const types[][2] = {{".js", "text/javascript; charset=utf-8"},
                                           {".css", "text/css; charset=utf-8"},
                                           {".svg", "image/svg+xml"},
                                           {".png", "image/png"},
                                           {".webp", "image/webp"}};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        if (strcmp(strrchr(name, '.'), types[i][0]) == 0) {
            return types[i][1];
        }
    }
    return NULL;
}

/* FNV-1a over all the files. Only the loop's thread comes here. */
static const char *build_tag(void) {
    static char tag[24];
    if (*tag == '\0') {
        uint64_t hash = 0xcbf29ce484222325;
        for (const LwfrAsset *asset = lwfr_dashboard; asset->name != NULL; asset++) {
            for (size_t i = 0; i < asset->size; i++) {
                hash = (hash ^ (unsigned char)asset->data[i]) * 0x100000001b3;
            }
        }
        (void)snprintf(tag, sizeof tag, "\"%016" PRIx64 "\"", hash);
    }
    return tag;
}

/* Browsers ask at every load whether their copy still holds, so an upgrade shows at once. */
void handle_asset(Request *request) {
    const LwfrAsset *asset = lwfr_asset_find(lwfr_dashboard, request->name);
    const char *media_type = asset != NULL ? media_type_of(asset->name) : NULL;
    if (media_type == NULL) {
        reply_problem(request, MHD_HTTP_NOT_FOUND, "The dashboard has no file \"%.200s\".",
                      request->name);
        return;
    }
    const char *held = request_header(request, MHD_HTTP_HEADER_IF_NONE_MATCH);
    if (held != NULL && strstr(held, build_tag()) != NULL) {
        reply_empty(request, MHD_HTTP_NOT_MODIFIED);
    } else {
        reply_constant(request, media_type, asset->data, asset->size);
    }
    reply_header(request, MHD_HTTP_HEADER_ETAG, build_tag());
}
