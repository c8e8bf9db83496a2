// Usage: node web/bundle.js FOLDER, from the top of the repository
// Bundles the dashboard into FOLDER/assets, and describes the bundle in FOLDER/meta.json. What the
// sources import with `import()` becomes a file of its own, which the page fetches when it needs it.
import { build } from "esbuild";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { argv, cwd } from "node:process";

const read = (path) => readFileSync(path, "utf8");
const quote = JSON.stringify;
/** Source text for the address at which a picture is served. */
const served = (path) => `require(${quote(`./${path}`)})`;

function filesIn(folder, suffix) {
  const names = readdirSync(folder, { recursive: true });
  return names.filter((name) => name.endsWith(suffix)).sort();
}

function manual() {
  const pages = filesIn("docs", ".md").map(
    (name) => `${quote(name)}: ${quote(read(`docs/${name}`))}`,
  );
  const figures = filesIn("docs", ".png").map(
    (name) => `${quote(name)}: ${served(`docs/${name}`)}`,
  );
  return `export const pages = {${pages}}, figures = {${figures}};`;
}

function examples() {
  const seconds = JSON.parse(read("web/thumbnails/seconds.json"));
  const entries = filesIn("api/examples", ".json").map((file) => {
    const name = basename(file, ".json");
    const { equation, domain, source, exact } = JSON.parse(read(`api/examples/${file}`));
    const facts = {
      equation: equation.type ?? equation,
      dimension: ["x", "y", "z"].filter((axis) => axis in domain).length,
      isDriven: Boolean(source && !exact),
      seconds: seconds[name],
    };
    const path = `web/thumbnails/${name}.png`;
    return `${quote(name)}: {...${quote(facts)}, picture: ${existsSync(path) ? served(path) : "undefined"}}`;
  });
  return `export default {${entries}};`;
}

/** The modules that src/bundled.d.ts declares. */
const bundled = {
  name: "bundled",
  setup({ onResolve, onLoad }) {
    const sources = { "bundled:manual": manual, "bundled:examples": examples };
    onResolve({ filter: /^bundled:/ }, ({ path }) => ({ path, namespace: "bundled" }));
    onLoad({ filter: /./, namespace: "bundled" }, ({ path }) => ({
      contents: sources[path](),
      resolveDir: cwd(),
    }));
  },
};

const assets = join(argv[2], "assets");
const { outputFiles, metafile } = await build({
  entryPoints: ["web/src/main.tsx"],
  bundle: true,
  splitting: true,
  minify: true,
  format: "esm",
  target: "es2022",
  logLevel: "warning",
  charset: "utf8",
  loader: { ".png": "file" },
  plugins: [bundled],
  outdir: assets,
  metafile: true,
  write: false,
});

rmSync(assets, { recursive: true, force: true });
mkdirSync(assets, { recursive: true });
for (const { path, contents } of outputFiles) {
  // main.css has the rules of the other style sheets too.
  if (!path.endsWith(".css") || basename(path) === "main.css") writeFileSync(path, contents);
}
writeFileSync(join(argv[2], "meta.json"), JSON.stringify(metafile));
