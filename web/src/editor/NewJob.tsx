import type { JSX } from "preact";

export function NewJob(): JSX.Element {
  return <h1>NewJob</h1>;
}
