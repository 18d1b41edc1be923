import { InputError } from "../../support/index.js";
import { folderAround } from "../files/tree.js";
import { lineOf, tryGit } from "./git.js";

/** Who is approving, as git would name the author of a commit beside the schema. */
export function approverFor(schemaPath: string): string {
  const setting = (key: string, variable: string): string =>
    lineOf(tryGit(folderAround(schemaPath), ["config", `user.${key}`]).output).trim() ||
    (process.env[variable] ?? "");
  const name = setting("name", "GIT_AUTHOR_NAME");
  const email = setting("email", "GIT_AUTHOR_EMAIL");
  if (!name && !email)
    throw new InputError(
      "An approval records who gave it, and git has no name for you. Set your name with: git config user.name '<your name>'",
    );
  return name && email ? `${name} <${email}>` : name || email;
}
