import js from "@eslint/js";
import globals from "globals";

// The widgets' files are joined, not imported, so each names what it uses and offers in `global` and `exported`.
const JOINED = [
  ...["answers", "bench", "dom", "emblems", "hand-in", "host", "notebook"],
  ...["opening", "paint", "panel", "player", "remarks", "spots", "watch"],
];

export default [
  { ignores: [".venv*/", "dist/"] },
  js.configs.recommended,
  {
    files: ["explorer/**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "AssignmentExpression[left.property.name=/^onkey/]",
          message: "A handler that happens to return false cancels the key. Use addEventListener.",
        },
      ],
    },
  },
  { files: JOINED.map((name) => `explorer/**/${name}.js`), languageOptions: { sourceType: "script" } },
  { files: ["tests/**/*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
