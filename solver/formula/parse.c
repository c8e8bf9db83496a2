/* A precedence-climbing parser. */
#include <math.h>
#include <string.h>

#include "solver/formula/dialect.h"
#include "solver/formula/parser.h"

/* Loosest first. */
typedef enum { NO_LEVEL, CHOICE, OR, AND, COMPARISON, SUM, PRODUCT, PREFIX, POWER } Level;

typedef struct {
    int token;
    Level level;
    LwfrOp op;
} Infix;

/* The kind of the word `if`, where it stands for an operator. */
enum { WORD_IF = -1 };

static const Infix infixes[] = {
    {'?', CHOICE, OP_SELECT},
    {WORD_IF, CHOICE, OP_SELECT},
    {TOKEN_OR, OR, OP_SELECT},
    {TOKEN_AND, AND, OP_SELECT},
    {'<', COMPARISON, OP_LESS},
    {'>', COMPARISON, OP_LESS},
    {TOKEN_LESS_EQUAL, COMPARISON, OP_LESS_EQUAL},
    {TOKEN_GREATER_EQUAL, COMPARISON, OP_LESS_EQUAL},
    {TOKEN_EQUAL, COMPARISON, OP_EQUAL},
    {TOKEN_NOT_EQUAL, COMPARISON, OP_NOT_EQUAL},
    {'+', SUM, OP_ADD},
    {'-', SUM, OP_SUBTRACT},
    {'*', PRODUCT, OP_MULTIPLY},
    {'/', PRODUCT, OP_DIVIDE},
    {'^', POWER, OP_POW},
    {TOKEN_END, NO_LEVEL, OP_COUNT},
};

static LwfrFormula parse_expression(LwfrParser *parser, Level loosest);

bool lwfr_parser_advance(LwfrParser *parser) {
    if (++parser->formulas->tokens > LWFR_MAX_FORMULA_TOKENS) {
        lwfr_fail(parser->error, LWFR_INVALID_INPUT,
                  "the formula is too long: with its parameters it has more than %d numbers, names "
                  "and symbols",
                  LWFR_MAX_FORMULA_TOKENS);
        return false;
    }
    parser->follows_number = parser->token.kind == TOKEN_NUMBER;
    return lwfr_token_next(parser->text, parser->formulas->c_locale, &parser->token,
                           parser->error) == LWFR_OK;
}

LwfrFormula lwfr_parser_expression(LwfrParser *parser) {
    return lwfr_parser_advance(parser) ? parse_expression(parser, CHOICE) : LWFR_NO_FORMULA;
}

/* No name can follow an operand, so these words hide none of the job's. */
static const Infix *find_infix(const LwfrToken *token) {
    int kind = lwfr_token_is_word(token, "and")  ? TOKEN_AND
               : lwfr_token_is_word(token, "or") ? TOKEN_OR
               : lwfr_token_is_word(token, "if") ? WORD_IF
                                                 : token->kind;
    const Infix *infix = infixes;
    while (infix->token != kind && infix->level != NO_LEVEL) {
        infix++;
    }
    return infix;
}

bool lwfr_parser_close(LwfrParser *parser, const char *opening) {
    if (parser->token.kind != (*opening == '(' ? ')' : ':')) {
        lwfr_parser_refuse_follower(parser, opening);
        return false;
    }
    return lwfr_parser_advance(parser);
}

/* Leaves `formula` as it is for an unknown name. */
static bool resolve(LwfrParser *parser, LwfrFormula *formula) {
    const LwfrScope *scope = parser->scope;
    if (strcmp(parser->name, "pi") == 0 || strcmp(parser->name, "π") == 0) {
        *formula = lwfr_parser_check(parser, lwfr_graph_constant(parser->formulas, M_PI));
        return *formula != LWFR_NO_FORMULA;
    }
    if (scope == NULL || scope->resolve == NULL) {
        return true;
    }
    /* The scope's own frames count as a level. */
    parser->formulas->nesting++;
    LwfrStatus status = scope->resolve(scope->context, parser->name, formula, parser->error);
    parser->formulas->nesting--;
    parser->error->status = status;
    *formula = status == LWFR_OK ? *formula : LWFR_NO_FORMULA;
    return status == LWFR_OK;
}

static LwfrFormula compare_with_zero(LwfrFormulas *formulas, LwfrOp op, LwfrFormula a) {
    return lwfr_graph_binary(formulas, op, a, lwfr_graph_constant(formulas, 0));
}

/* What follows `not`. As in Python and Fortran, it takes in a whole comparison. */
static LwfrFormula parse_negated(LwfrParser *parser) {
    LwfrFormula a = parse_expression(parser, COMPARISON);
    return a == LWFR_NO_FORMULA
               ? a
               : lwfr_parser_check(parser, compare_with_zero(parser->formulas, OP_EQUAL, a));
}

/* A module's prefix is dropped, unless that would give a function with another meaning. */
static void take_name(LwfrParser *parser) {
    size_t length = (size_t)parser->token.length;
    memcpy(parser->name, parser->token.start, length);
    parser->name[length] = '\0';
    size_t prefix = lwfr_dialect_prefix(parser->name);
    if (prefix > 0 && lwfr_dialect_advice(parser->name, true) == NULL) {
        memmove(parser->name, parser->name + prefix, length - prefix + 1);
    }
}

static LwfrFormula parse_name(LwfrParser *parser) {
    const char *place = parser->token.start;
    take_name(parser);
    if (!lwfr_parser_advance(parser)) {
        return LWFR_NO_FORMULA;
    }
    bool called = parser->token.kind == '(';
    LwfrFormula formula = LWFR_NO_FORMULA;
    if ((called && lwfr_parser_call(parser, place, &formula)) || !resolve(parser, &formula) ||
        formula != LWFR_NO_FORMULA) {
        return formula;
    }
    return strcasecmp(parser->name, "not") == 0 ? parse_negated(parser)
                                                : lwfr_parser_refuse_name(parser, place, called);
}

static LwfrFormula parse_prefix(LwfrParser *parser) {
    int kind = parser->token.kind;
    LwfrFormula a =
        lwfr_parser_advance(parser) ? parse_expression(parser, PREFIX) : LWFR_NO_FORMULA;
    if (a == LWFR_NO_FORMULA || kind == '+') {
        return a;
    }
    return lwfr_parser_check(parser, kind == '-'
                                         ? lwfr_graph_unary(parser->formulas, OP_NEGATE, a)
                                         : compare_with_zero(parser->formulas, OP_EQUAL, a));
}

/* What stands between a ( or ? and its partner. */
static LwfrFormula parse_enclosed(LwfrParser *parser) {
    const char *opening = parser->token.start;
    LwfrFormula inner = lwfr_parser_expression(parser);
    return inner != LWFR_NO_FORMULA && lwfr_parser_close(parser, opening) ? inner : LWFR_NO_FORMULA;
}

static LwfrFormula parse_operand(LwfrParser *parser) {
    const LwfrToken *token = &parser->token;
    switch (token->kind) {
    case TOKEN_NUMBER: {
        LwfrFormula number = lwfr_graph_constant(parser->formulas, token->number);
        return lwfr_parser_advance(parser) ? lwfr_parser_check(parser, number) : LWFR_NO_FORMULA;
    }
    case TOKEN_NAME:
        return parse_name(parser);
    case '(':
        return parse_enclosed(parser);
    case '+':
    case '-':
    case '!':
        return parse_prefix(parser);
    case TOKEN_NOT:
        return lwfr_parser_advance(parser) ? parse_negated(parser) : LWFR_NO_FORMULA;
    default:
        return lwfr_parser_refuse_operand(parser);
    }
}

/* 1 where `a` is not zero, and 0 elsewhere. */
static LwfrFormula truth(LwfrFormulas *formulas, LwfrFormula a) {
    LwfrOp op = formulas->nodes[a].op;
    return op >= OP_LESS && op <= OP_NOT_EQUAL ? a : compare_with_zero(formulas, OP_NOT_EQUAL, a);
}

static LwfrFormula combine(LwfrFormulas *formulas, const Infix *infix, LwfrFormula left,
                           LwfrFormula right) {
    switch (infix->token) {
    case TOKEN_OR:
    case TOKEN_AND: {
        LwfrFormula decided = lwfr_graph_constant(formulas, infix->token == TOKEN_OR);
        LwfrFormula open = truth(formulas, right);
        return infix->token == TOKEN_OR ? lwfr_graph_select(formulas, left, decided, open)
                                        : lwfr_graph_select(formulas, left, open, decided);
    }
    case '>':
    case TOKEN_GREATER_EQUAL: {
        LwfrFormula smaller = right;
        LwfrFormula larger = left;
        return lwfr_graph_binary(formulas, infix->op, smaller, larger);
    }
    default:
        return lwfr_graph_binary(formulas, infix->op, left, right);
    }
}

static LwfrFormula parse_choice(LwfrParser *parser, LwfrFormula condition) {
    LwfrFormula yes = parse_enclosed(parser);
    LwfrFormula no = yes != LWFR_NO_FORMULA ? parse_expression(parser, CHOICE) : LWFR_NO_FORMULA;
    if (no == LWFR_NO_FORMULA) {
        return LWFR_NO_FORMULA;
    }
    return lwfr_parser_check(parser, lwfr_graph_select(parser->formulas, condition, yes, no));
}

/* Python's `yes if condition else no`. */
static LwfrFormula parse_conditional(LwfrParser *parser, LwfrFormula yes) {
    const char *place = parser->token.start;
    LwfrFormula condition =
        lwfr_parser_advance(parser) ? parse_expression(parser, OR) : LWFR_NO_FORMULA;
    if (condition == LWFR_NO_FORMULA) {
        return LWFR_NO_FORMULA;
    }
    if (parser->token.kind == TOKEN_END || parser->token.kind == ')') {
        return REFUSE(parser, place, "write a choice as in 1 if x < 0 else 2",
                      "no \"else\" follows the \"if\"");
    }
    if (!lwfr_token_is_word(&parser->token, "else")) {
        return lwfr_parser_refuse_follower(parser, NULL);
    }
    LwfrFormula no = lwfr_parser_expression(parser);
    return no == LWFR_NO_FORMULA
               ? no
               : lwfr_parser_check(parser, lwfr_graph_select(parser->formulas, condition, yes, no));
}

static LwfrFormula parse_infix(LwfrParser *parser, const Infix *infix, LwfrFormula left) {
    Level loosest = infix->level == POWER ? POWER : infix->level + 1;
    LwfrFormula right =
        lwfr_parser_advance(parser) ? parse_expression(parser, loosest) : LWFR_NO_FORMULA;
    if (right == LWFR_NO_FORMULA) {
        return LWFR_NO_FORMULA;
    }
    /* C and mathematics read 0 < x < 1 differently, so neither reading is safe. */
    if (infix->level == COMPARISON && find_infix(&parser->token)->level == COMPARISON) {
        return REFUSE(parser, parser->token.start, "write a < b && b < c", "a chained comparison");
    }
    return lwfr_parser_check(parser, combine(parser->formulas, infix, left, right));
}

/* Every recursion passes through here. */
static LwfrFormula parse_expression(LwfrParser *parser, Level loosest) {
    if (parser->formulas->nesting >= LWFR_MAX_FORMULA_NESTING) {
        return REFUSE(parser, parser->token.start, NULL,
                      "operators, parentheses and parameters are nested more than %d deep",
                      LWFR_MAX_FORMULA_NESTING);
    }
    parser->formulas->nesting++;
    LwfrFormula formula = parse_operand(parser);
    while (formula != LWFR_NO_FORMULA) {
        const Infix *infix = find_infix(&parser->token);
        if (infix->level < loosest) {
            break;
        }
        formula = infix->token == '?'       ? parse_choice(parser, formula)
                  : infix->token == WORD_IF ? parse_conditional(parser, formula)
                                            : parse_infix(parser, infix, formula);
    }
    parser->formulas->nesting--;
    return formula;
}

LwfrStatus lwfr_formula_parse(LwfrFormulas *formulas, const char *text, const LwfrScope *scope,
                              LwfrFormula *formula, LwfrError *error) {
    LwfrParser parser = {
        .formulas = formulas, .scope = scope, .error = error, .text = text, .token.start = text};
    *formula = LWFR_NO_FORMULA;
    if (formulas->nesting == 0) {
        formulas->tokens = 0;
    }
    if (!lwfr_parser_advance(&parser)) {
        return error->status;
    }
    if (parser.token.kind == TOKEN_END) {
        return lwfr_fail(error, LWFR_INVALID_INPUT, "the formula is empty");
    }
    *formula = parse_expression(&parser, CHOICE);
    if (*formula != LWFR_NO_FORMULA && parser.token.kind != TOKEN_END) {
        *formula = lwfr_parser_refuse_follower(&parser, NULL);
    }
    return *formula != LWFR_NO_FORMULA ? LWFR_OK : error->status;
}
