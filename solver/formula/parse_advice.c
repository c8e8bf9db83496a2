/* Why a formula does not parse, and what its author may have meant. */
#include <stdio.h>
#include <string.h>

#include "solver/formula/dialect.h"
#include "solver/formula/parser.h"
#include "solver/spelling.h"

enum { MAX_FUNCTIONS = LWFR_MAX_TABLES + OP_COUNT + 32 };

bool lwfr_parser_at_decimal_comma(const LwfrParser *parser) {
    const char *at = parser->token.start;
    return *at == ',' && lwfr_is_digit(at[-1]) && lwfr_is_digit(at[1]);
}

static bool is_in_scope(const LwfrScope *scope, const LwfrToken *token) {
    for (size_t i = 0; scope != NULL && i < scope->name_count; i++) {
        if (strlen(scope->names[i]) == (size_t)token->length &&
            strncmp(scope->names[i], token->start, (size_t)token->length) == 0) {
            return true;
        }
    }
    return false;
}

/* The token is a number, a name or a parenthesis. */
static const char *advice_on_follower(const LwfrParser *parser) {
    static const char product[] = "write a product with *, as in 2*x";
    const LwfrToken *token = &parser->token;
    bool touches_number = parser->follows_number && token->start[-1] != ' ';
    if (is_in_scope(parser->scope, token)) {
        return product;
    }
    if (lwfr_token_is_word(token, "then") || lwfr_token_is_word(token, "else") ||
        lwfr_token_is_word(token, "elif")) {
        return "write a choice as in x < 0 ? 1 : 2, or as in 1 if x < 0 else 2";
    }
    if (lwfr_token_is_word(token, "mod")) {
        return "write mod(a, b)";
    }
    if (lwfr_token_is_word(token, "xor")) {
        return "write !a != !b";
    }
    if (touches_number && (token->start[0] == '_' || lwfr_token_is_word(token, "f"))) {
        return "write a number with no suffix or underscore, as in 1000.0";
    }
    if (parser->follows_number &&
        (lwfr_token_is_word(token, "e") || lwfr_token_is_word(token, "d"))) {
        return "write an exponent with its digits and no space, as in 1e-3";
    }
    if (parser->follows_number && token->kind == TOKEN_NUMBER) {
        return "write a number with no space in it, or a product with *";
    }
    bool is_unit =
        token->kind == TOKEN_NAME && lwfr_dialect_is_unit(token->start, (size_t)token->length);
    if (is_unit && strncmp(token->start, "deg", 3) == 0) {
        return "angles are in radians, so write 30*pi/180 for 30 degrees";
    }
    return is_unit && token->start[token->length] != '(' ? LWFR_ADVICE_ON_UNITS : product;
}

LwfrFormula lwfr_parser_refuse_follower(LwfrParser *parser, const char *opening) {
    const LwfrToken *token = &parser->token;
    if (lwfr_parser_at_decimal_comma(parser)) {
        return REFUSE(parser, token->start, "write numbers with a point, as in 0.5",
                      "a decimal comma");
    }
    if (token->kind == TOKEN_NUMBER || token->kind == TOKEN_NAME || token->kind == '(') {
        return REFUSE(parser, token->start, advice_on_follower(parser),
                      "an operator is missing before \"%.*s\"", token->length, token->start);
    }
    if (opening != NULL && (token->kind == TOKEN_END || token->kind == ')')) {
        return REFUSE(parser, opening, NULL, "no \"%c\" follows the \"%c\"",
                      *opening == '(' ? ')' : ':', *opening);
    }
    return REFUSE(parser, token->start, NULL, "unexpected \"%.*s\"", token->length, token->start);
}

LwfrFormula lwfr_parser_refuse_operand(LwfrParser *parser) {
    const LwfrToken *token = &parser->token;
    if (token->kind == TOKEN_END) {
        return REFUSE(parser, token->start, NULL, "a value is missing where the formula ends");
    }
    return REFUSE(parser, token->start,
                  *token->start == '|' ? "write abs(a) for an absolute value" : NULL,
                  "a value is missing before \"%.*s\"", token->length, token->start);
}

static const char *nearest_function(const LwfrFormulas *formulas, const char *name) {
    const char *names[MAX_FUNCTIONS] = {"grad_x", "grad_y", "grad_z"};
    size_t count = LWFR_AXES;
    for (int i = 0; i < formulas->table_count && formulas->table_names[i][0] != '\0'; i++) {
        names[count++] = formulas->table_names[i];
    }
    for (LwfrOp op = 0; op < OP_COUNT; op++) {
        if (lwfr_operations[op].name != NULL) {
            names[count++] = lwfr_operations[op].name;
        }
    }
    for (size_t i = 0; count < MAX_FUNCTIONS && lwfr_definition_at(i) != NULL; i++) {
        names[count++] = lwfr_definition_at(i)->name;
    }
    return lwfr_spelling_nearest(name, names, count);
}

static const char *nearest_value(const LwfrScope *scope, const char *name) {
    const char *nearest =
        scope != NULL ? lwfr_spelling_nearest(name, scope->names, scope->name_count) : NULL;
    if (nearest != NULL && strcmp(nearest, name) == 0) {
        return NULL;
    }
    const char *finalists[] = {nearest != NULL ? nearest : "pi", "pi"};
    return lwfr_spelling_nearest(name, finalists, 2);
}

LwfrFormula lwfr_parser_refuse_name(LwfrParser *parser, const char *place, bool called) {
    const char *name = parser->name;
    char words[2 * LWFR_MAX_NAME_LENGTH];
    int number = lwfr_table_find(parser->formulas, name);
    if (number >= 0) {
        const LwfrTable *table = parser->formulas->tables[number];
        snprintf(words, sizeof words, "say where to read it, as in %s(%s)", name,
                 table != NULL && lwfr_table_arity(table) == 2 ? "x, y" : "x");
        return REFUSE(parser, place, words, "no argument follows the table \"%s\"", name);
    }
    if (!called && (lwfr_formula_is_reserved(name) || lwfr_definition_find(name) != NULL)) {
        return REFUSE(parser, place, "put its arguments in parentheses",
                      "no arguments follow the function \"%s\"", name);
    }
    const char *advice = lwfr_dialect_advice(name, called);
    const char *nearest =
        called ? nearest_function(parser->formulas, name) : nearest_value(parser->scope, name);
    if (!called && strcmp(name, "lambda") == 0 && parser->token.kind == TOKEN_NAME) {
        advice = "write only the expression, as in x^2";
    } else if (advice == NULL && nearest != NULL) {
        snprintf(words, sizeof words, "did you mean \"%s\"?", nearest);
        advice = words;
    }
    return REFUSE(parser, place, advice, "unknown %s \"%s\"", called ? "function" : "name", name);
}
