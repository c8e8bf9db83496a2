// Usage: node notices.js METAFILE
// Prints the licence of each package that has code in the bundle which esbuild's metafile describes.
import { readdirSync, readFileSync } from "node:fs";
import { argv, exit, stderr, stdout } from "node:process";

const LICENCE_FILE = /^(licen[cs]e|copying|notice)/i;
// The match is greedy, because a package may lie inside another.
const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const RULE = "-".repeat(80);

function bundledFolders({ outputs }) {
  const folders = Object.values(outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([path]) => PACKAGE_FOLDER.exec(path)?.[0] ?? []);
  return [...new Set(folders)].sort();
}

function notice(folder) {
  const read = (file) => readFileSync(`${folder}/${file}`, "utf8").trim();
  const { name, version } = JSON.parse(read("package.json"));
  const files = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && LICENCE_FILE.test(entry.name))
    .map((entry) => entry.name);
  if (files.length === 0) {
    stderr.write(`${name} is in the dashboard, but ${folder} has no licence file to ship.\n`);
    exit(1);
  }
  return `\n${RULE}\n${name} ${version}\n\n${files.sort().map(read).join("\n\n")}\n`;
}

const notices = bundledFolders(JSON.parse(readFileSync(argv[2], "utf8"))).map(notice);
stdout.write(`The dashboard inside lwfrd includes these packages.\n${notices.join("")}`);
