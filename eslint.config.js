import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".build/"] },
  js.configs.recommended,
  {
    files: ["custom_components/tm_leds/frontend/**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Users' names must stay text. Build elements with h().",
        })),
      ],
    },
  },
];
