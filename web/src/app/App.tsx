import type { JSX } from "preact";
import { Compare } from "../compare/Compare";
import { NewJob } from "../editor/NewJob";
import { JobView } from "../job/JobView";
import { useRoute } from "./router";
import "./theme";
import "./app.css";

export function App(): JSX.Element {
  const { path } = useRoute();
  const id = /^\/jobs\/(\d+)$/.exec(path)?.[1];
  return (
    <main>
      {path === "/new" && <NewJob />}
      {path === "/compare" && <Compare />}
      {id && <JobView key={id} id={Number(id)} />}
    </main>
  );
}
