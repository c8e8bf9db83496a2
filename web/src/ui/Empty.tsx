import type { ComponentChildren, JSX } from "preact";

/** Stands where there is nothing to show, and says what to do next. */
export function Empty(props: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <section class="card stack nothing">
      <h2>{props.title}</h2>
      {props.children}
    </section>
  );
}
