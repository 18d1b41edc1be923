import { writeFileSync } from "node:fs";
import { rulesPage } from "./rules-page.mjs";

writeFileSync("docs/rules.md", rulesPage());
