/* The inside of the parser. Its functions return LWFR_NO_FORMULA or false once they have filled in
 * the error. */
#ifndef LWFR_SOLVER_FORMULA_PARSER_H
#define LWFR_SOLVER_FORMULA_PARSER_H

#include "solver/formula/graph.h"
#include "solver/formula/token.h"

typedef struct {
    LwfrFormulas *formulas;
    const LwfrScope *scope;
    LwfrError *error;
    const char *text;
    LwfrToken token;
    bool follows_number; /* the token does */
    /* The latest name, which its reader uses up before it parses on. */
    char name[LWFR_MAX_NAME_LENGTH + 1];
} LwfrParser;

#define REFUSE(parser, place, advice, ...)                                                         \
    (lwfr_token_refuse((parser)->error, (parser)->text, place, advice, __VA_ARGS__),               \
     LWFR_NO_FORMULA)

/* parse.c */

bool lwfr_parser_advance(LwfrParser *parser);

/* A whole expression, from the token after this one on. */
LwfrFormula lwfr_parser_expression(LwfrParser *parser);

/* Passes the ) or : that belongs to the ( or ? at `opening`. */
bool lwfr_parser_close(LwfrParser *parser, const char *opening);

/* Fills in the error if a builder has failed. */
static inline LwfrFormula lwfr_parser_check(LwfrParser *parser, LwfrFormula built) {
    lwfr_graph_check(parser->formulas, built, parser->error);
    return built;
}

/* parse_call.c */

/* False if the latest name, which stood at `place`, is no function. Otherwise parses the arguments,
 * from their opening parenthesis on. */
bool lwfr_parser_call(LwfrParser *parser, const char *place, LwfrFormula *formula);

/* parse_advice.c */

/* Whether the token, which follows an operand, is a comma between two digits. */
bool lwfr_parser_at_decimal_comma(const LwfrParser *parser);

/* Explains a token that cannot follow an operand. `opening` is the ( or ? that waits for its
 * partner, if any. */
LwfrFormula lwfr_parser_refuse_follower(LwfrParser *parser, const char *opening);

/* Explains a token that cannot start an operand. */
LwfrFormula lwfr_parser_refuse_operand(LwfrParser *parser);

/* Explains that the latest name, which stood at `place`, is unknown. */
LwfrFormula lwfr_parser_refuse_name(LwfrParser *parser, const char *place, bool called);

#endif
