import { transformSync } from "esbuild";

export default {
  process: (source, file) =>
    transformSync(source, {
      loader: file.endsWith("x") ? "tsx" : "ts",
      jsx: "automatic",
      target: "node20",
      sourcefile: file,
      sourcemap: "inline",
    }),
};
