import css from "@eslint/css";
import js from "@eslint/js";
import browserslist from "browserslist";
import compat from "eslint-plugin-compat";
import es from "eslint-plugin-es-x";
import globals from "globals";

// The widgets' files are joined, not imported, so each names what it uses and offers in `global` and `exported`.
const JOINED = [
  ...["answers", "bench", "dom", "emblems", "hand-in", "host", "notebook"],
  ...["opening", "paint", "panel", "player", "remarks", "spots", "watch"],
];

const SCRIPTS = ["explorer/**/*.js", "tests/too-new/*.js"];

// The checks of CSS and of the language go by a year: the latest whose Baseline every browser in package.json meets.
function baselineYear() {
  const served = browserslist();
  let year = 2020;
  while (served.every((browser) => browserslist(`baseline ${year + 1}`).includes(browser))) year++;
  return year;
}
const YEAR = baselineYear();

// These rules would take an array's `map` or `filter` for an iterator's.
const ITERATOR_RULES = Object.keys(es.rules).filter((name) => name.startsWith("no-iterator-prototype-"));

export default [
  { ignores: [".venv*/", "dist/"] },
  { linterOptions: { reportUnusedDisableDirectives: "error" } },
  { files: ["**/*.{js,mjs}"], ...js.configs.recommended },
  { files: SCRIPTS, ...compat.configs["flat/recommended"] },
  { files: SCRIPTS, ...es.configs[`flat/restrict-to-es${YEAR}`] },
  {
    files: SCRIPTS,
    languageOptions: { globals: globals.browser },
    settings: { "es-x": { aggressive: true } }, // know a method by its name alone
    rules: {
      ...Object.fromEntries(ITERATOR_RULES.map((name) => [`es-x/${name}`, "off"])),
      // Safari has these two only since 16.4.
      "es-x/no-class-static-block": "error",
      "es-x/no-regexp-lookbehind-assertions": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: "AssignmentExpression[left.property.name=/^onkey/]",
          message: "A handler that happens to return false cancels the key. Use addEventListener.",
        },
        {
          selector: "Identifier[name=/^aria[A-Z]/], MemberExpression[property.name='role']:not([object.property.name='dataset'])",
          message: "Firefox has this property only since 119. Use setAria or getAttribute.",
        },
      ],
    },
  },
  { files: JOINED.map((name) => `explorer/**/${name}.js`), languageOptions: { sourceType: "script" } },
  { files: ["tests/**/*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["explorer/**/*.css", "tests/too-new/*.css"],
    language: "css/css",
    plugins: { css },
    rules: {
      "css/use-baseline": [
        "error",
        {
          available: YEAR,
          // Container queries are a little younger than that year, but all of our browsers have them.
          // The rest are finishing touches: a page works in a browser that ignores them.
          allowAtRules: ["container", "page"],
          allowUnits: ["cqw"],
          allowProperties: [
            ...["container-type", "accent-color", "forced-color-adjust", "print-color-adjust"],
            ...["resize", "user-select", "zoom"],
            "outline", // which counts as new only because Safari did not round its corners before 16.4
          ],
          allowPropertyValues: { "break-after": ["avoid"] },
        },
      ],
      "no-restricted-syntax": [
        "error",
        {
          // The rule above sees neither into a custom property nor into another function's arguments.
          selector: "Raw[value=/\\b(?!(var|calc|min|max|clamp)\\()(?<![a-z-])[a-z-]+\\(/], Function Function[name=/^(light-dark|color-mix)$/]",
          message: "The browsers' support for this function cannot be checked here. For two colours, see look.css.",
        },
        {
          selector: "Block > Declaration[property='content'] Operator[value='/']",
          message: "Older browsers drop a content that has an alternative text. Use var(--unspoken,).",
        },
      ],
    },
  },
];
