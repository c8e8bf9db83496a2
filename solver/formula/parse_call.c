/* Calls of functions and tables. */
#include <stdio.h>
#include <string.h>

#include "solver/formula/dialect.h"
#include "solver/formula/gradient.h"
#include "solver/formula/jump.h"
#include "solver/formula/parser.h"

/* Each sweeps the whole pool. */
enum { MAX_GRADIENTS = 1000 };

typedef struct {
    const char *name, *place;
    int least, most; /* arguments */
    LwfrOp fold;     /* min or max, which take any number and leave one; or OP_COUNT */
    int count;
    LwfrFormula arguments[LWFR_MAX_DEFINED_ARITY];
} Call;

/* Out of line, as its frame must stay out of those that recurse. */
__attribute__((noinline)) static void refuse_count(LwfrParser *parser, const Call *call,
                                                   bool has_decimal_comma) {
    char wanted[32];
    if (call->fold != OP_COUNT || call->least == call->most) {
        snprintf(wanted, sizeof wanted, "%s%d", call->fold != OP_COUNT ? "at least " : "",
                 call->least);
    } else {
        snprintf(wanted, sizeof wanted, "%d or %d", call->least, call->most);
    }
    const char *advice = has_decimal_comma ? "for a decimal comma write a point, as in 0.5"
                         : strcmp(call->name, "sign") == 0
                             ? "Fortran's sign(a, b) is copysign(a, b)"
                         : strcmp(call->name, "atan") == 0 ? "write atan2(y, x)"
                         : strcmp(call->name, "log") == 0  ? "write log(a)/log(b) for another base"
                                                           : NULL;
    lwfr_token_refuse(parser->error, parser->text, call->place, advice,
                      "%s takes %s argument%s but has %d", call->name, wanted,
                      call->most == 1 ? "" : "s", call->count);
}

static bool parse_arguments(LwfrParser *parser, Call *call) {
    const char *opening = parser->token.start;
    const char *decimal_comma = NULL;
    bool variadic = call->fold != OP_COUNT;
    bool spaced = false;
    do {
        spaced |= call->count > 0 && parser->token.start[1] == ' ';
        if (decimal_comma == NULL && lwfr_parser_at_decimal_comma(parser)) {
            decimal_comma = parser->token.start;
        }
        LwfrFormula next = lwfr_parser_expression(parser);
        if (next == LWFR_NO_FORMULA) {
            return false;
        }
        if (variadic && call->count > 0) {
            call->arguments[0] =
                lwfr_graph_binary(parser->formulas, call->fold, call->arguments[0], next);
        } else if (call->count < call->most) {
            call->arguments[call->count] = next;
        }
        call->count++;
    } while (parser->token.kind == ',');
    if (!lwfr_parser_close(parser, opening)) {
        return false;
    }
    /* max(x, 0,5) would pass for the largest of three, and heaviside(x-0,5) for one of two. */
    if (decimal_comma != NULL && (variadic ? spaced : call->least < call->most)) {
        lwfr_token_refuse(
            parser->error, parser->text, decimal_comma,
            "write a point, as in 0.5, or a space after a comma that parts two values",
            "what may be a decimal comma");
        return false;
    }
    if (call->count < call->least || (call->count > call->most && !variadic)) {
        refuse_count(parser, call, decimal_comma != NULL);
        return false;
    }
    return true;
}

static LwfrFormula call_operation(LwfrParser *parser, Call *call, LwfrOp op) {
    const LwfrFormula *arguments = call->arguments;
    call->name = lwfr_operations[op].name;
    call->least = call->most = lwfr_operation_arity(op);
    call->fold = op == OP_MIN || op == OP_MAX ? op : OP_COUNT;
    if (!parse_arguments(parser, call)) {
        return LWFR_NO_FORMULA;
    }
    return lwfr_parser_check(
        parser, call->fold != OP_COUNT ? arguments[0]
                : call->count == 1
                    ? lwfr_graph_unary(parser->formulas, op, arguments[0])
                    : lwfr_graph_binary(parser->formulas, op, arguments[0], arguments[1]));
}

static LwfrFormula call_table(LwfrParser *parser, Call *call, int number) {
    LwfrFormulas *formulas = parser->formulas;
    call->name = formulas->table_names[number];
    if (formulas->tables[number] == NULL) {
        return REFUSE(parser, call->place, "the rows of a table may use only the tables before it",
                      "the table \"%s\" is used before it is complete", call->name);
    }
    int arity = lwfr_table_arity(formulas->tables[number]);
    call->least = arity > 0 ? arity : 1;
    call->most = arity > 0 ? arity : 2;
    if (parser->scope != NULL && parser->scope->note_table != NULL) {
        parser->scope->note_table(parser->scope->context, number);
    }
    if (!parse_arguments(parser, call)) {
        return LWFR_NO_FORMULA;
    }
    return lwfr_parser_check(parser,
                             lwfr_graph_table(formulas, arity == 2 ? OP_TABLE2 : OP_TABLE,
                                              (uint64_t)number, call->arguments[0],
                                              arity == 2 ? call->arguments[1] : LWFR_NO_FORMULA));
}

static LwfrStatus resolve_argument(void *call, const char *name, LwfrFormula *formula,
                                   LwfrError *error) {
    (void)error;
    *formula = ((const Call *)call)->arguments[name[0] - 'a'];
    return LWFR_OK;
}

static LwfrFormula call_definition(LwfrParser *parser, Call *call,
                                   const LwfrDefinition *definition) {
    call->name = definition->name;
    while (definition->formulas[call->least] == NULL) {
        call->least++;
    }
    call->most = LWFR_MAX_DEFINED_ARITY;
    while (definition->formulas[call->most] == NULL) {
        call->most--;
    }
    const LwfrScope scope = {.resolve = resolve_argument, .context = call};
    LwfrFormula formula = LWFR_NO_FORMULA;
    if (parse_arguments(parser, call)) {
        lwfr_formula_parse(parser->formulas, definition->formulas[call->count], &scope, &formula,
                           parser->error);
    }
    return formula;
}

static const char *const gradients[] = {"grad_x", "grad_y", "grad_z"};

static LwfrFormula call_gradient(LwfrParser *parser, Call *call, int axis) {
    LwfrFormulas *formulas = parser->formulas;
    call->name = gradients[axis];
    if (!parse_arguments(parser, call)) {
        return LWFR_NO_FORMULA;
    }
    LwfrFormula of = call->arguments[0];
    if (lwfr_gradients_derive(formulas, &of, parser->error) != LWFR_OK) {
        return LWFR_NO_FORMULA;
    }
    LwfrInputs inputs = lwfr_formula_inputs(formulas, of);
    bool keeps = parser->scope != NULL && parser->scope->keeps_gradients;
    if (inputs & (keeps ? LWFR_USES_GRADIENT : LWFR_USES_STATE)) {
        return REFUSE(parser, call->place, "keep the variables outside it",
                      "%s of %s is not available", call->name,
                      keeps ? "a slope of the solution" : "the solution's variables");
    }
    if (++formulas->gradient_count > MAX_GRADIENTS) {
        return REFUSE(parser, call->place, "make those that repeat a parameter",
                      "the formulas take more than %d derivatives", MAX_GRADIENTS);
    }
    if (keeps && ((inputs & LWFR_USES_STATE) || lwfr_formula_may_jump(formulas, of))) {
        return lwfr_parser_check(parser, lwfr_graph_intern(formulas, OP_GRADIENT_X + axis, of,
                                                           LWFR_NO_FORMULA, LWFR_NO_FORMULA));
    }
    LwfrFormula slope = LWFR_NO_FORMULA;
    LwfrStatus status =
        lwfr_formula_derive(formulas, of, LWFR_INPUT_X + axis, &slope, parser->error);
    return status == LWFR_OK ? slope : LWFR_NO_FORMULA;
}

bool lwfr_parser_call(LwfrParser *parser, const char *place, LwfrFormula *formula) {
    Call call = {.place = place, .least = 1, .most = 1, .fold = OP_COUNT};
    LwfrOp op = lwfr_operation_find(parser->name);
    if (op != OP_COUNT) {
        *formula = call_operation(parser, &call, op);
        return true;
    }
    int table = lwfr_table_find(parser->formulas, parser->name);
    if (table >= 0) {
        *formula = call_table(parser, &call, table);
        return true;
    }
    const LwfrDefinition *definition = lwfr_definition_find(parser->name);
    if (definition != NULL) {
        *formula = call_definition(parser, &call, definition);
        return true;
    }
    for (size_t axis = 0; axis < sizeof gradients / sizeof *gradients; axis++) {
        if (strcmp(parser->name, gradients[axis]) == 0) {
            *formula = call_gradient(parser, &call, (int)axis);
            return true;
        }
    }
    return false;
}
