import type { ComponentChildren, JSX } from "preact";

/** Stands where there is nothing to show, and says what to do next. */
export function Empty(props: {
  title: string;
  isWholeView?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class="card stack nothing">
      {props.isWholeView ? <h1>{props.title}</h1> : <h2>{props.title}</h2>}
      {props.children}
    </section>
  );
}
