/** A page of the manual as elements. No HTML is ever made of its text. */
import { lexer, type MarkedToken, type Token, type Tokens } from "marked";
import { h, type ComponentChildren, type JSX } from "preact";
import { useMemo } from "preact/hooks";
import { figureFrom, linkFrom, slugOf, type Page } from "./pages";

const PLAIN_TAGS = {
  paragraph: "p",
  blockquote: "blockquote",
  strong: "strong",
  em: "em",
  del: "del",
};

function table({ header, rows }: Tokens.Table, page: Page): JSX.Element {
  const cells = (row: Tokens.TableCell[]): JSX.Element[] =>
    row.map((cell) =>
      h(
        cell.header && cell.text ? "th" : "td",
        { class: cell.align === "right" ? "number" : undefined },
        elements(cell.tokens, page),
      ),
    );
  return (
    <div class="manual-table" tabIndex={0}>
      <table>
        <thead>
          <tr>{cells(header)}</tr>
        </thead>
        <tbody>
          {rows.map((row, i) => (
            <tr key={i}>{cells(row)}</tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function element(token: MarkedToken, page: Page): ComponentChildren {
  const inner = "tokens" in token && token.tokens ? elements(token.tokens, page) : undefined;
  switch (token.type) {
    case "paragraph":
    case "blockquote":
    case "strong":
    case "em":
    case "del":
      return h(PLAIN_TAGS[token.type], null, inner);
    case "heading":
      return h(`h${token.depth}`, { "data-anchor": slugOf(token.text) }, inner);
    case "list":
      return h(
        token.ordered ? "ol" : "ul",
        { start: token.start || undefined },
        elements(token.items, page),
      );
    case "list_item":
      return <li>{inner}</li>;
    case "table":
      return table(token, page);
    case "code":
      return <pre tabIndex={0}>{token.text}</pre>;
    case "codespan":
      return <code>{token.text}</code>;
    case "link": {
      const target = linkFrom(page, token.href);
      return target ? (
        <a href={target} rel="noreferrer">
          {inner}
        </a>
      ) : (
        inner
      );
    }
    case "image":
      return <img src={figureFrom(page, token.href)} alt={token.text} />;
    case "br":
    case "hr":
      return h(token.type, null);
    case "text":
    case "escape":
      return inner ?? token.text;
    case "html":
      return token.text.startsWith("<!--") ? null : token.text;
    default:
      return null;
  }
}

function elements(tokens: Token[], page: Page): ComponentChildren[] {
  return tokens.map((token) => element(token as MarkedToken, page));
}

export function Markdown({ page }: { page: Page }): JSX.Element {
  return <>{useMemo(() => elements(lexer(page.text), page), [page])}</>;
}
