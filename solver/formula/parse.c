/* A precedence-climbing parser. Its functions return LWFR_NO_FORMULA or false once they have filled
 * in the error. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "solver/formula/graph.h"
#include "solver/formula/token.h"
#include "solver/spelling.h"

/* For what has a large frame, which must stay out of the frames that recurse. */
#define NOINLINE __attribute__((noinline))

/* Loosest first. */
typedef enum { NO_LEVEL, CHOICE, OR, AND, COMPARISON, SUM, PRODUCT, PREFIX, POWER } Level;

typedef struct {
    int token;
    Level level;
    LwfrOp op;
} Infix;

static const Infix infixes[] = {
    {'?', CHOICE, OP_SELECT},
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

typedef struct {
    LwfrFormulas *formulas;
    const LwfrScope *scope;
    LwfrError *error;
    const char *text;
    LwfrToken token;
    /* The latest name, which its reader uses up before it parses on. */
    char name[LWFR_MAX_NAME_LENGTH + 1];
} Parser;

#define REFUSE(parser, place, advice, ...)                                                         \
    (lwfr_token_refuse((parser)->error, (parser)->text, place, advice, __VA_ARGS__),               \
     LWFR_NO_FORMULA)

static LwfrFormula parse_expression(Parser *parser, Level loosest);

static bool advance(Parser *parser) {
    if (++parser->formulas->tokens > LWFR_MAX_FORMULA_TOKENS) {
        lwfr_fail(parser->error, LWFR_INVALID_INPUT,
                  "the formula is too long: with its parameters it has more than %d numbers, names "
                  "and symbols",
                  LWFR_MAX_FORMULA_TOKENS);
        return false;
    }
    return lwfr_token_next(parser->text, parser->formulas->c_locale, &parser->token,
                           parser->error) == LWFR_OK;
}

static LwfrFormula checked(Parser *parser, LwfrFormula built) {
    lwfr_graph_check(parser->formulas, built, parser->error);
    return built;
}

static const Infix *find_infix(int token) {
    const Infix *infix = infixes;
    while (infix->token != token && infix->level != NO_LEVEL) {
        infix++;
    }
    return infix;
}

/* The token follows an operand, so there is text before it. */
static bool at_decimal_comma(const Parser *parser) {
    const char *at = parser->token.start;
    return *at == ',' && lwfr_is_digit(at[-1]) && lwfr_is_digit(at[1]);
}

static LwfrFormula refuse_decimal_comma(Parser *parser, const char *comma) {
    return REFUSE(parser, comma, "write numbers with a point, as in 0.5", "a decimal comma");
}

/* Explains a token that cannot follow an operand. `opening` is the ( or ? that waits for its
 * partner, if any. */
static LwfrFormula refuse_follower(Parser *parser, const char *opening) {
    const LwfrToken *token = &parser->token;
    if (at_decimal_comma(parser)) {
        return refuse_decimal_comma(parser, token->start);
    }
    if (token->kind == TOKEN_NUMBER || token->kind == TOKEN_NAME || token->kind == '(') {
        return REFUSE(parser, token->start, "write a product with *, as in 2*x",
                      "an operator is missing before \"%.*s\"", token->length, token->start);
    }
    if (opening != NULL && (token->kind == TOKEN_END || token->kind == ')')) {
        return REFUSE(parser, opening, NULL, "no \"%c\" follows the \"%c\"",
                      *opening == '(' ? ')' : ':', *opening);
    }
    return REFUSE(parser, token->start, NULL, "unexpected \"%.*s\"", token->length, token->start);
}

static bool expect_partner(Parser *parser, const char *opening) {
    if (parser->token.kind != (*opening == '(' ? ')' : ':')) {
        refuse_follower(parser, opening);
        return false;
    }
    return advance(parser);
}

static const char *nearest_function(const LwfrFormulas *formulas, const char *name) {
    static const char *const elsewhere[][2] = {
        {"ln", "log"},       {"arcsin", "asin"},   {"arccos", "acos"},
        {"arctan", "atan"},  {"sgn", "sign"},      {"power", "pow"},
        {"gamma", "tgamma"}, {"arctan2", "atan2"}, {"besselj", "j0"},
    };
    for (size_t i = 0; i < sizeof elsewhere / sizeof *elsewhere; i++) {
        if (strcmp(name, elsewhere[i][0]) == 0) {
            return elsewhere[i][1];
        }
    }
    const char *names[LWFR_MAX_TABLES + OP_COUNT];
    size_t count = 0;
    for (int i = 0; i < formulas->table_count; i++) {
        names[count++] = formulas->table_names[i];
    }
    for (LwfrOp op = 0; op < OP_COUNT; op++) {
        if (lwfr_operations[op].name != NULL) {
            names[count++] = lwfr_operations[op].name;
        }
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
    return strcmp(name, "e") == 0 ? "exp(1)" : lwfr_spelling_nearest(name, finalists, 2);
}

NOINLINE static LwfrFormula refuse_name(Parser *parser, const char *place, bool called) {
    const char *name = parser->name;
    if (!called && lwfr_formula_is_reserved(name)) {
        return REFUSE(parser, place, "put its arguments in parentheses",
                      "no arguments follow the function \"%s\"", name);
    }
    char advice[2 * LWFR_MAX_NAME_LENGTH];
    if (lwfr_table_find(parser->formulas, name) >= 0) {
        snprintf(advice, sizeof advice, "say where to read it, as in %s(x)", name);
        return REFUSE(parser, place, advice, "no argument follows the table \"%s\"", name);
    }
    const char *nearest =
        called ? nearest_function(parser->formulas, name) : nearest_value(parser->scope, name);
    snprintf(advice, sizeof advice, "did you mean \"%s\"?", nearest != NULL ? nearest : "");
    return REFUSE(parser, place, nearest != NULL ? advice : NULL, "unknown %s \"%s\"",
                  called ? "function" : "name", name);
}

/* Leaves `formula` as it is for an unknown name. */
static bool resolve(Parser *parser, LwfrFormula *formula) {
    const LwfrScope *scope = parser->scope;
    if (strcmp(parser->name, "pi") == 0 || strcmp(parser->name, "π") == 0) {
        *formula = checked(parser, lwfr_graph_constant(parser->formulas, M_PI));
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
    return status == LWFR_OK;
}

/* `table` is the number of the table that OP_TABLE reads, and otherwise -1. */
static LwfrFormula parse_call(Parser *parser, LwfrOp op, int table, const char *place) {
    const char *opening = parser->token.start;
    const char *decimal_comma = NULL;
    int arity = lwfr_operation_arity(op);
    bool variadic = op == OP_MIN || op == OP_MAX;
    LwfrFormula result = LWFR_NO_FORMULA;
    bool spaced = false;
    int count = 0;
    do {
        spaced |= count > 0 && parser->token.start[1] == ' ';
        if (decimal_comma == NULL && at_decimal_comma(parser)) {
            decimal_comma = parser->token.start;
        }
        LwfrFormula next = advance(parser) ? parse_expression(parser, CHOICE) : LWFR_NO_FORMULA;
        if (next == LWFR_NO_FORMULA) {
            return LWFR_NO_FORMULA;
        }
        result = count++ > 0 && arity == 2 ? lwfr_graph_binary(parser->formulas, op, result, next)
                                           : next;
    } while (parser->token.kind == ',');
    if (!expect_partner(parser, opening)) {
        return LWFR_NO_FORMULA;
    }
    /* max(x, 0,5) would pass for the largest of three. */
    if (variadic && spaced && decimal_comma != NULL) {
        return REFUSE(parser, decimal_comma,
                      "write a point, as in 0.5, or a space after a comma that parts two values",
                      "what may be a decimal comma");
    }
    if (count < arity || (count > arity && !variadic)) {
        return REFUSE(parser, place,
                      decimal_comma != NULL ? "for a decimal comma write a point, as in 0.5" : NULL,
                      "%s takes %s%d argument%s but has %d",
                      table >= 0 ? parser->formulas->table_names[table] : lwfr_operations[op].name,
                      variadic ? "at least " : "", arity, arity == 1 ? "" : "s", count);
    }
    if (table >= 0) {
        return checked(parser, lwfr_graph_table(parser->formulas, op, (uint64_t)table, result));
    }
    return checked(parser, arity == 1 ? lwfr_graph_unary(parser->formulas, op, result) : result);
}

static LwfrFormula parse_name(Parser *parser) {
    const char *place = parser->token.start;
    memcpy(parser->name, place, (size_t)parser->token.length);
    parser->name[parser->token.length] = '\0';
    if (!advance(parser)) {
        return LWFR_NO_FORMULA;
    }
    bool called = parser->token.kind == '(';
    LwfrOp op = called ? lwfr_operation_find(parser->name) : OP_COUNT;
    if (op != OP_COUNT) {
        return parse_call(parser, op, -1, place);
    }
    int table = called ? lwfr_table_find(parser->formulas, parser->name) : -1;
    if (table >= 0 && parser->formulas->tables[table] == NULL) {
        return REFUSE(parser, place, "the rows of a table may use only the tables before it",
                      "the table \"%s\" is used before it is complete", parser->name);
    }
    if (table >= 0) {
        return parse_call(parser, OP_TABLE, table, place);
    }
    LwfrFormula formula = LWFR_NO_FORMULA;
    if (!resolve(parser, &formula)) {
        return LWFR_NO_FORMULA;
    }
    return formula != LWFR_NO_FORMULA ? formula : refuse_name(parser, place, called);
}

static LwfrFormula compare_with_zero(LwfrFormulas *formulas, LwfrOp op, LwfrFormula a) {
    return lwfr_graph_binary(formulas, op, a, lwfr_graph_constant(formulas, 0));
}

static LwfrFormula parse_prefix(Parser *parser) {
    int kind = parser->token.kind;
    LwfrFormula a = advance(parser) ? parse_expression(parser, PREFIX) : LWFR_NO_FORMULA;
    if (a == LWFR_NO_FORMULA || kind == '+') {
        return a;
    }
    return checked(parser, kind == '-' ? lwfr_graph_unary(parser->formulas, OP_NEGATE, a)
                                       : compare_with_zero(parser->formulas, OP_EQUAL, a));
}

/* What stands between a ( or ? and its partner. */
static LwfrFormula parse_enclosed(Parser *parser) {
    const char *opening = parser->token.start;
    LwfrFormula inner = advance(parser) ? parse_expression(parser, CHOICE) : LWFR_NO_FORMULA;
    return inner != LWFR_NO_FORMULA && expect_partner(parser, opening) ? inner : LWFR_NO_FORMULA;
}

static LwfrFormula parse_operand(Parser *parser) {
    const LwfrToken *token = &parser->token;
    switch (token->kind) {
    case TOKEN_NUMBER: {
        LwfrFormula number = lwfr_graph_constant(parser->formulas, token->number);
        return advance(parser) ? checked(parser, number) : LWFR_NO_FORMULA;
    }
    case TOKEN_NAME:
        return parse_name(parser);
    case '(':
        return parse_enclosed(parser);
    case '+':
    case '-':
    case '!':
        return parse_prefix(parser);
    case TOKEN_END:
        return REFUSE(parser, token->start, NULL, "a value is missing where the formula ends");
    default:
        return REFUSE(parser, token->start, NULL, "a value is missing before \"%.*s\"",
                      token->length, token->start);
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

static LwfrFormula parse_choice(Parser *parser, LwfrFormula condition) {
    LwfrFormula yes = parse_enclosed(parser);
    LwfrFormula no = yes != LWFR_NO_FORMULA ? parse_expression(parser, CHOICE) : LWFR_NO_FORMULA;
    if (no == LWFR_NO_FORMULA) {
        return LWFR_NO_FORMULA;
    }
    return checked(parser, lwfr_graph_select(parser->formulas, condition, yes, no));
}

static LwfrFormula parse_infix(Parser *parser, const Infix *infix, LwfrFormula left) {
    Level loosest = infix->level == POWER ? POWER : infix->level + 1;
    LwfrFormula right = advance(parser) ? parse_expression(parser, loosest) : LWFR_NO_FORMULA;
    if (right == LWFR_NO_FORMULA) {
        return LWFR_NO_FORMULA;
    }
    /* C and mathematics read 0 < x < 1 differently, so neither reading is safe. */
    if (infix->level == COMPARISON && find_infix(parser->token.kind)->level == COMPARISON) {
        return REFUSE(parser, parser->token.start, "write a < b && b < c", "a chained comparison");
    }
    return checked(parser, combine(parser->formulas, infix, left, right));
}

/* Every recursion passes through here. */
static LwfrFormula parse_expression(Parser *parser, Level loosest) {
    if (parser->formulas->nesting >= LWFR_MAX_FORMULA_NESTING) {
        return REFUSE(parser, parser->token.start, NULL,
                      "operators, parentheses and parameters are nested more than %d deep",
                      LWFR_MAX_FORMULA_NESTING);
    }
    parser->formulas->nesting++;
    LwfrFormula formula = parse_operand(parser);
    while (formula != LWFR_NO_FORMULA) {
        const Infix *infix = find_infix(parser->token.kind);
        if (infix->level < loosest) {
            break;
        }
        formula = infix->level == CHOICE ? parse_choice(parser, formula)
                                         : parse_infix(parser, infix, formula);
    }
    parser->formulas->nesting--;
    return formula;
}

LwfrStatus lwfr_formula_parse(LwfrFormulas *formulas, const char *text, const LwfrScope *scope,
                              LwfrFormula *formula, LwfrError *error) {
    Parser parser = {
        .formulas = formulas, .scope = scope, .error = error, .text = text, .token.start = text};
    *formula = LWFR_NO_FORMULA;
    if (formulas->nesting == 0) {
        formulas->tokens = 0;
    }
    if (!advance(&parser)) {
        return error->status;
    }
    if (parser.token.kind == TOKEN_END) {
        return lwfr_fail(error, LWFR_INVALID_INPUT, "the formula is empty");
    }
    *formula = parse_expression(&parser, CHOICE);
    if (*formula != LWFR_NO_FORMULA && parser.token.kind != TOKEN_END) {
        *formula = refuse_follower(&parser, NULL);
    }
    return *formula != LWFR_NO_FORMULA ? LWFR_OK : error->status;
}
