import type { JSX } from "preact";
import { useEffect, useErrorBoundary, useRef } from "preact/hooks";
import { messageOf } from "../api/client";
import { Compare } from "../compare/Compare";
import { JobView } from "../job/JobView";
import { Jobs } from "../jobs/Jobs";
import { Studies } from "../studies/Studies";
import { StudyView } from "../study/StudyView";
import { Empty } from "../ui/Empty";
import { lazy } from "../ui/lazy";
import { offline } from "./connection";
import { Header } from "./Header";
import { href, useRoute } from "./router";
import { session } from "./session";
import { SignIn } from "./SignIn";
import { useStore } from "./store";
import "./app.css";

const Manual = lazy(async () => (await import("../manual/Manual")).Manual);
const NewJob = lazy(async () => (await import("../editor/NewJob")).NewJob);
const NewStudy = lazy(async () => (await import("../studies/NewStudy")).NewStudy);

function View({ path }: { path: string }): JSX.Element {
  const [failure] = useErrorBoundary((error) => console.error(error));
  const [, kind, id] = /^\/(jobs|studies)\/([1-9]\d{0,14})$/.exec(path) ?? [];
  if (!failure) {
    if (path === "/" || path === "/jobs") return <Jobs />;
    if (path === "/new") return <NewJob />;
    if (path === "/compare") return <Compare />;
    if (path === "/studies") return <Studies />;
    if (path === "/studies/new") return <NewStudy />;
    if (/^\/manual(\/|$)/.test(path)) return <Manual name={path.slice("/manual/".length)} />;
    if (kind === "studies") return <StudyView id={Number(id)} />;
    if (kind === "jobs") return <JobView id={Number(id)} />;
  }
  return (
    <Empty isWholeView title={failure ? "This page could not be drawn" : "There is no such page"}>
      {failure && <p>{messageOf(failure)}</p>}
      <a class="button" href={href("/")}>
        Show all jobs
      </a>
    </Empty>
  );
}

export function App(): JSX.Element {
  const { path } = useRoute();
  const user = useStore(session);
  const isOffline = useStore(offline);
  const main = useRef<HTMLElement>(null);
  // The link that was followed is about to go, so the keyboard starts again at the top of the view.
  useEffect(() => {
    function startOver(): void {
      scrollTo(0, 0);
      main.current?.focus({ preventScroll: true });
    }
    addEventListener("hashchange", startOver);
    return () => removeEventListener("hashchange", startOver);
  }, []);
  return (
    <>
      <Header />
      <div class="outage" role="status">
        {isOffline && (
          <p>The service cannot be reached. This page will catch up when it is back.</p>
        )}
      </div>
      <main ref={main} tabIndex={-1}>
        {user === null && <SignIn />}
        {user && <View key={path} path={path} />}
      </main>
    </>
  );
}
