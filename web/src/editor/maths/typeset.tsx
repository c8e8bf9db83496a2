/**
 * A formula as MathML. It keeps the order and the brackets as they are written, so only products,
 * quotients, powers and calls need to be understood. All other signs are passed on as they come.
 */
import type { JSX } from "preact";

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[\p{L}_][\p{L}\d_]*|\*\*|[<>=!]=|&&|\|\||\S/giu;
const GREEK = new Map(
  Object.entries({
    ...{ alpha: "α", beta: "β", gamma: "γ", delta: "δ", epsilon: "ε", eta: "η", theta: "θ" },
    ...{ kappa: "κ", lambda: "λ", mu: "μ", nu: "ν", xi: "ξ", pi: "π", rho: "ρ", sigma: "σ" },
    ...{ tau: "τ", phi: "φ", chi: "χ", psi: "ψ", omega: "ω", partial: "∂" },
  }),
);
const SIGNS = new Map(
  Object.entries({ "-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "&&": "∧", "||": "∨" }),
);
/** Without a font for mathematics, nested brackets that stretch grow without measure. */
const PLAIN = { stretchy: "false" } as object;
const TIMES = ["*", "×", "·"];
const OVER = ["/", "÷"];

interface Part {
  whole: JSX.Element;
  /** Without its brackets, which a fraction and an exponent do not need. */
  bare?: JSX.Element;
  isNumber?: boolean;
}

function name(text: string): JSX.Element {
  const [, base = text, index] = /^(\p{L}+)_?((?<=_).+|\d.*)$/u.exec(text) ?? [];
  const symbol = <mi>{GREEK.get(base) ?? base}</mi>;
  if (index === undefined) return symbol;
  return (
    <msub>
      {symbol}
      <mn>{index.replaceAll("_", ",")}</mn>
    </msub>
  );
}

function fenced(inner: JSX.Element, open = "(", close = ")"): JSX.Element {
  return (
    <mrow>
      <mo {...PLAIN}>{open}</mo>
      {inner}
      <mo {...PLAIN}>{close}</mo>
    </mrow>
  );
}

export function partial(of: JSX.Element | null, by: string): JSX.Element {
  const sign = <mi mathvariant="normal">∂</mi>;
  return (
    <mfrac>
      <mrow>{[sign, of]}</mrow>
      <mrow>{[sign, <mi>{by}</mi>]}</mrow>
    </mfrac>
  );
}

/** Of a lone name, or else of the bracket that follows. */
export function derivative(text: string, by: string): JSX.Element {
  if (/^\w+$/.test(text.trim())) return partial(typeset(text), by);
  return <mrow>{[partial(null, by), fenced(typeset(text))]}</mrow>;
}

/** Each function takes what it reads off the front of `rest`. */
function atom(rest: string[]): Part {
  if (rest[0] === undefined || rest[0] === ")") return { whole: <mrow /> };
  const token = rest.shift() ?? "";
  if (token === "(") {
    const bare = sequence(rest);
    rest.shift();
    return { whole: fenced(bare), bare };
  }
  if (/^\.?\d/.test(token)) return { whole: <mn>{token}</mn>, isNumber: true };
  if (!/^[\p{L}_]/u.test(token)) {
    return { whole: <mrow>{[<mo>{SIGNS.get(token) ?? token}</mo>, power(rest).whole]}</mrow> };
  }
  if (rest[0] !== "(") return { whole: name(token) };
  const axis = /^grad_([xyz])$/.exec(token)?.[1];
  const isLone = rest[2] === ")";
  const { whole, bare = whole } = atom(rest);
  if (token === "sqrt") return { whole: <msqrt>{bare}</msqrt> };
  if (token === "abs") return { whole: fenced(bare, "|", "|") };
  if (axis && isLone) return { whole: partial(bare, axis) };
  return { whole: <mrow>{[axis ? partial(null, axis) : <mi>{token}</mi>, whole]}</mrow> };
}

function power(rest: string[]): Part {
  const base = atom(rest);
  if (rest[0] !== "^" && rest[0] !== "**") return base;
  rest.shift();
  const { whole, bare = whole } = power(rest);
  return { whole: <msup>{[base.whole, bare]}</msup>, isNumber: base.isNumber };
}

function product(rest: string[]): JSX.Element {
  let left = power(rest);
  while ([...TIMES, ...OVER].includes(rest[0] ?? "")) {
    const isOver = OVER.includes(rest.shift() ?? "");
    const isSigned = /^[-−+]/.test(rest[0] ?? "");
    const right = power(rest);
    const sign = right.isNumber || isSigned ? <mo>⋅</mo> : <mspace width="0.17em" />;
    left = {
      whole: isOver ? (
        <mfrac>{[left.bare ?? left.whole, right.bare ?? right.whole]}</mfrac>
      ) : (
        <mrow>{[left.whole, sign, right.whole]}</mrow>
      ),
    };
  }
  return left.whole;
}

function sequence(rest: string[]): JSX.Element {
  const parts: JSX.Element[] = [];
  while (rest[0] !== undefined && rest[0] !== ")") {
    const sign = rest[0];
    if (/^(and|or|not|if|else)$/.test(sign))
      parts.push(<mtext>{`\u00a0${rest.shift()}\u00a0`}</mtext>);
    else if (/^[\p{L}\d_.(]/u.test(sign)) parts.push(product(rest));
    else parts.push(<mo>{SIGNS.get(rest.shift() ?? "") ?? sign}</mo>);
  }
  return <mrow>{parts}</mrow>;
}

export function typeset(formula: string): JSX.Element {
  return sequence(formula.match(TOKEN) ?? []);
}
