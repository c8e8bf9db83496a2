import "./ui/base.css";
import { render } from "preact";
import { App } from "./app/App";
import { connect } from "./app/connection";

connect();
render(<App />, document.body);
