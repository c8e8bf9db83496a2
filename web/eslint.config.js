import js from "@eslint/js";
import typescript from "typescript-eslint";

export default [
  js.configs.recommended,
  ...typescript.configs.strict,
  {
    rules: {
      eqeqeq: ["error", "smart"],
      "no-restricted-syntax": [
        "error",
        {
          selector:
            "JSXAttribute[name.name='dangerouslySetInnerHTML'], AssignmentExpression[left.property.name=/^(inner|outer)HTML$/]",
          message: "Users' text must stay text.",
        },
      ],
    },
  },
  {
    files: ["web/src/**"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
];
