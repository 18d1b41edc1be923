import { InputError } from "../../support/index.js";

/** A server may quote the request, token and all, in its error. */
export function redact(text: string, secret: string | undefined): string {
  const token = secret?.trim();
  return token
    ? text.replaceAll(token, "[token]").replaceAll(encodeURIComponent(token), "[token]")
    : text;
}

export function tokenFrom(variable: string): string | undefined {
  const token = process.env[variable]?.trim();
  if (!token) return undefined;
  // fetch would refuse it too, but with the token in its message.
  if (/[^!-~]/.test(token))
    throw new InputError(
      `${variable} holds a space, a line break or another character that no token has.`,
    );
  return token;
}
