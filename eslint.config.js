import js from "@eslint/js";
import globals from "globals";

const PAGE = "toolchain/reports/page";
const PLAYGROUND = "toolchain/interactive/playground";

export default [
  { ignores: [".*/", "build/", "dist/"] },
  // These scripts do not declare the names that they share, so they cannot be checked one at a time.
  {
    ignores: [
      `${PAGE}/{page,viewer,cells,boxes}.js`,
      `${PAGE}/sections/{outcome,player,listing,memory,collection,flow,paths,statistics}.js`,
    ],
  },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": ["error", { destructuring: "all" }],
      "no-eval": "error",
    },
  },
  // The page's scripts are joined into one, so each says what it takes from the others and what it gives.
  {
    files: [`${PAGE}/**/*.js`],
    languageOptions: { sourceType: "script", globals: globals.browser },
    rules: { "no-redeclare": ["error", { builtinGlobals: false }] },
  },
  {
    files: [`${PLAYGROUND}/web/*.js`],
    languageOptions: { globals: globals.browser },
    rules: {
      "max-len": ["error", 120],
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "A program's text must stay text.",
        })),
      ],
    },
  },
  { files: [`${PLAYGROUND}/site/worker.js`], languageOptions: { globals: globals.worker } },
  { files: [`${PLAYGROUND}/site/precompile.js`], languageOptions: { globals: globals.node } },
];
