import "@fontsource-variable/inter/wght.css";
import "./ui/theme.css";
import "./ui/controls.css";
import "./ui/surfaces.css";
import { render } from "preact";
import { App } from "./app/App";
import { connect } from "./live/connection";

connect();
render(<App />, document.body);
